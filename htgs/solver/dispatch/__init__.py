"""How hard everything runs, once a plan says what runs: linear programs with no whole number left to choose."""
