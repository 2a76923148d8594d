"""The default method: a genetic algorithm whose fitness lets water respond at its value."""
