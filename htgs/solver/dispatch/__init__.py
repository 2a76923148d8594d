"""Economic dispatch: how hard everything runs, once a commitment says what runs. No whole number is left to choose."""
