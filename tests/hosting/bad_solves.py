"""Solves that go wrong. Each solver's process imports this file, so it is kept light."""

import os
import time

from htgs.solver.settings import Progress


def hang(progress):
    progress(Progress(str(os.getpid()), 0))
    time.sleep(600)


def throw(error, progress):
    raise error
