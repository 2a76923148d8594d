"""The solver against its targets: python -m benchmarks.solver --help"""
