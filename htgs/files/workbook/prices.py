"""Costs that the workbook seems to hold, but which would not be counted."""

from typing import Any

from htgs.errors import Fault
from htgs.files.tabular import shown
from htgs.files.workbook.columns import LEAVE_OUT, holds_money
from htgs.files.workbook.entries import Entries, Entry, Findings
from htgs.text import some_names

_PRICES = {"thermal": ("cost_linear", "cost_quadratic", "cost_points"), "fuels": ("price",), "trade": ("price",)}


def check_prices(table: str, records: list[dict[str, Any]], rows: list[Entries], findings: Findings) -> None:
    """A fault if a row's price may be in a column that was not read, and a notice if it was only left blank."""
    if not (keys := _PRICES.get(table)):
        return
    free, blank, half_fuelled = [], [], []
    for record, row in zip(records, rows, strict=True):
        if not any(map(record.get, keys)) and not (record.get("fuel") and record.get("heat_rate")):
            free.append(row["name"])
            blank += [row["name"]] * all(record.get(key) is None for key in keys)
        if (record.get("heat_rate") and "fuel" not in row) or (record.get("fuel") and record.get("heat_rate") is None):
            half_fuelled.append(row["name"])
    if free:
        _refuse_unread_prices(free, len(free) == len(rows), findings)
    if both := [name for name in half_fuelled[:1] if name in free]:
        cause = 'would cost nothing: a fuel needs a heat rate, and a heat rate needs a fuel of the sheet "Fuels"'
        findings.faults.append(Fault(cause, name=both[0].typed, place=both[0].place))
    if blank:
        findings.notices.append(f"No running cost or price is given for {_named(blank)}: it counts as 0.")
    if half_fuelled:
        findings.notices.append(f"No fuel cost is counted for {_named(half_fuelled)}: it needs a fuel and a heat rate.")


def _refuse_unread_prices(free: list[Entry], all_free: bool, findings: Findings) -> None:
    own = free[0].table
    for source, column in findings.unread:
        if source is own and holds_money(column):
            suspects = [name for name in free if shown(name.row[column]).strip() not in ("", "0")]
        elif all_free:
            names = {shown(row[each]).strip() for row in source.rows for each in source.columns[:3]}
            suspects = [name for name in free if source is own or name.typed in names]
        else:
            continue
        if suspects:
            cause = f'"{column.title}" is not read, so "{suspects[0].typed}" would cost nothing; rename or move it'
            findings.faults.append(Fault(f"{cause}, or, {LEAVE_OUT}", place=source.place(None, column)))
            return


def _named(names: list[Entry]) -> str:
    return some_names([f'"{name.typed}" ({name.place})' for name in names], 1)
