"""Formulas' results, where two spreadsheet engines agree on them.

Each departs from Excel somewhere: IronCalc in a sorted lookup over blank cells and in (A1+10)%, and Formualizer in
FLOOR(0.3,0.1). Neither runs a macro or opens a link. A formula can still ask for endless time or memory, so this
file runs as a program of its own, which is stopped at a limit. It imports nothing of htgs, so that it starts at once.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

MOST_SECONDS = 20
_MOST_BYTES = 1_500_000_000
_DAY_ZERO = datetime(1899, 12, 30)
Address = tuple[str, int, int]  # sheet, row and column, from 1
Result = str | float | bool | None


def calculated(workbook: bytes, cells: list[Address]) -> list[Result]:
    """None where the formula gives an error, or no sure result can be had."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "book.xlsx")).write_bytes(workbook)
        command = [sys.executable, "-P", __file__, str(path)]
        try:
            run = subprocess.run(command, input=json.dumps(cells).encode(), capture_output=True, timeout=MOST_SECONDS)
            return json.loads(run.stdout.splitlines()[-1])
        except (subprocess.TimeoutExpired, IndexError, ValueError):
            return [None] * len(cells)


def _by_ironcalc(path: str, cells: list[Address]) -> Iterator[Result]:
    import ironcalc

    model = ironcalc.load_from_xlsx(path, "en", "UTC")
    model.evaluate()
    sheets = {sheet["name"]: number for number, sheet in enumerate(model.get_worksheets_properties())}
    for name, row, column in cells:
        is_error = model.get_cell_type(sheets[name], row, column) == ironcalc.CellType.ErrorValue
        yield None if is_error else model.get_cell_value(sheets[name], row, column)


def _by_formualizer(path: str, cells: list[Address]) -> Iterator[Any]:
    import formualizer

    book = formualizer.load_workbook(path)
    book.evaluate_all()
    for cell in cells:
        value = book.get_value(*cell)
        if isinstance(value, time):
            value = datetime.combine(_DAY_ZERO, value)
        if isinstance(value, date):
            value = datetime.fromisoformat(value.isoformat()) - _DAY_ZERO
        yield value / timedelta(days=1) if isinstance(value, timedelta) else value


def _agreed(first: Result, second: Any) -> Result:
    if isinstance(first, float) and isinstance(second, int | float):
        return first if isclose(first, second, rel_tol=1e-9, abs_tol=1e-12) else None
    return first if first == second else None


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    asked = json.load(sys.stdin)
    print(json.dumps(list(map(_agreed, _by_ironcalc(sys.argv[1], asked), _by_formualizer(sys.argv[1], asked)))))
