"""The load-and-fault benchmark. It starts its own servers on loopback, and touches no others."""
