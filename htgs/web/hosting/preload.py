"""Imported once by the process that solves are forked from, so that none of them pays for this again."""

import gc
from contextlib import suppress
from importlib import import_module

from htgs.files.examples import read_example
from htgs.schedule import Schedule
from htgs.studies.baseline import Baseline
from htgs.studies.saving import StorageSaving

for module in ("htgs.web.hosting.host", "multiprocess.popen_forkserver", "sqlalchemy.dialects.sqlite"):
    import_module(module)
with suppress(ImportError):  # an extra
    import_module("htgs.store.postgres")
    import_module("sqlalchemy.dialects.postgresql")

read_example()
for model in (Schedule, StorageSaving, Baseline):
    model.model_rebuild()
gc.freeze()  # so that the forks share these pages for good
