"""Formulas' results, from the spreadsheet engine IronCalc.

It runs no macro and opens no link. A formula can still ask for endless time or memory, so this file runs as a
program of its own, which is stopped at a limit. It imports nothing of htgs, so that it starts at once.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

_MOST_SECONDS = 20
_MOST_BYTES = 1_500_000_000
_LONGEST_TEXT = 32_767  # as in Excel
Result = str | float | bool | None


def calculated(workbook: bytes, cells: list[tuple[str | None, int, int]]) -> list[Result]:
    """For each sheet, row and column, from 0. None where the formula gives an error, or no result can be had."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "book.xlsx")).write_bytes(workbook)
        command = [sys.executable, "-P", __file__, str(path)]
        try:
            run = subprocess.run(command, input=json.dumps(cells).encode(), capture_output=True, timeout=_MOST_SECONDS)
            return json.loads(run.stdout.splitlines()[-1])
        except (subprocess.TimeoutExpired, IndexError, ValueError):
            return [None] * len(cells)


def _results(path: str, cells: list[tuple[str, int, int]]) -> list[Result]:
    import ironcalc

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    model = ironcalc.load_from_xlsx(path, "en", "UTC")
    model.evaluate()
    sheets = {sheet["name"]: number for number, sheet in enumerate(model.get_worksheets_properties())}
    addresses = [(sheets[name], row + 1, column + 1) for name, row, column in cells]
    values = (
        None if model.get_cell_type(*address) == ironcalc.CellType.ErrorValue else model.get_cell_value(*address)
        for address in addresses
    )
    return [value[:_LONGEST_TEXT] if isinstance(value, str) else value for value in values]


if __name__ == "__main__":
    print(json.dumps(_results(sys.argv[1], json.load(sys.stdin))))
