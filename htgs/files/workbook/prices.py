"""Rows that the workbook gives no price, which would then cost nothing."""

from typing import Any

from htgs.errors import Fault
from htgs.files.tabular import shown
from htgs.files.workbook.columns import LEAVE_OUT, holds_money
from htgs.files.workbook.entries import Entries, Findings

_PRICES = {"thermal": ("cost_linear", "cost_quadratic", "cost_points"), "fuels": ("price",), "trade": ("price",)}


def check_prices(table: str, records: list[dict[str, Any]], rows: list[Entries], findings: Findings) -> None:
    """A fault if the price may be in a column that was not read, and a notice if it was only left blank."""
    keys = _PRICES.get(table, ())
    free = [
        (record, row["name"])
        for record, row in zip(records, rows, strict=True)
        if keys and not any(map(record.get, keys)) and not (record.get("fuel") and record.get("heat_rate"))
    ]
    if not free:
        return
    own = free[0][1].table
    for source, column in findings.unread:
        if source is own and holds_money(column):
            suspects = [name for _, name in free if shown(own.cell(name.row, column)).strip() not in ("", "0")]
        else:
            names = {shown(source.cell(row, each)).strip() for row in source.rows for each in source.columns[:3]}
            suspects = [name for _, name in free if len(free) == len(rows) and (source is own or name.typed in names)]
        if suspects:
            cause = (
                f'"{column.title}" is not read, so "{suspects[0].typed}" would cost nothing; rename or move it, or, '
            )
            findings.faults.append(Fault(cause + LEAVE_OUT, place=source.place(None, column)))
            return
    if blank := [name for record, name in free if all(record.get(key) is None for key in keys)]:
        more = f" and {len(blank) - 1:,} more" * (len(blank) > 1)
        findings.notices.append(
            f'No running cost or price is given for "{blank[0].typed}" ({blank[0].place}){more}: it counts as 0.'
        )
