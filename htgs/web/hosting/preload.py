"""Imported once by the process that solves are forked from, so that none of them pays for this again."""

import gc
from contextlib import suppress
from importlib import import_module

from pydantic import BaseModel


def _build(model: type[BaseModel]) -> None:
    """The package's models put off building their validators until their first use."""
    if model.__module__.startswith("htgs."):
        model.model_rebuild(raise_errors=False)
    for kind in model.__subclasses__():
        _build(kind)


for module in ("htgs.web.hosting.host", "multiprocess.popen_forkserver", "sqlalchemy.dialects.sqlite"):
    import_module(module)
with suppress(ImportError):  # an extra
    import_module("htgs.store.postgres")
    import_module("sqlalchemy.dialects.postgresql")
_build(BaseModel)
gc.freeze()  # so that the forks share these pages for good
