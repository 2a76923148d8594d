"""CSV that Excel opens correctly."""

import csv
import io
import math
from collections.abc import Iterable
from typing import Any

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel takes the machine's own code page."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _field(value: Any) -> Any:
    if isinstance(value, str):
        # Quotes do not stop Excel from running a formula; an apostrophe does.
        return f"'{value}" if value.lstrip().startswith(_FORMULA_SIGNS) else value
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0") if math.isfinite(value) else None
    return value
