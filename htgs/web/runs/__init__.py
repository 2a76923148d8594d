"""My runs: the list of this browser's saved runs."""
