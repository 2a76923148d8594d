import os

from hypothesis import settings
from hypothesis.internal.conjecture import providers

# As the command line does. Threads that fight another test for the cores make a solve ten times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.register_profile("long", deadline=None, max_examples=500, database=None)  # --hypothesis-profile long
settings.load_profile("seeded")

# Hypothesis also draws on the constants of whatever is imported, so a seeded test would vary with the tests before it.
providers._get_local_constants = lambda: providers._local_constants
