"""Times such as 1.5 h, as the whole hours that a schedule has."""

from collections.abc import Callable
from math import ceil, copysign, floor
from typing import Any

from htgs.scenario.fields import LARGEST_WHOLE, field_specs
from htgs.scenario.registry import REGISTRY

# A rule rounds up, since it holds into the hour in which it ends. Time already spent rounds down, but never to 0.
_ROUNDINGS: dict[str, Callable[[float], float]] = {
    "initial_h": lambda hours: copysign(max(floor(abs(hours)), 1), hours),
    "travel_h": lambda hours: floor(hours + 0.5),
}


def with_whole_hours(data: Any, notices: list[str]) -> Any:
    """Changes the scenario's plain data in place, with a notice for each field that was rounded."""
    for table in REGISTRY.values():
        rows = data.get(table.key) if isinstance(data, dict) else None
        rows = [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
        for spec in (spec for spec in field_specs(table.row) if spec.shape == "whole" and spec.unit == "h"):
            changes = []
            for row in rows:
                hours = row.get(spec.key)
                if isinstance(hours, float) and abs(hours) < LARGEST_WHOLE and not hours.is_integer():
                    if hours < 0 and spec.key != "initial_h":
                        continue
                    row[spec.key] = whole = int(_ROUNDINGS.get(spec.key, ceil)(round(hours, 9)))
                    way = "up" if abs(whole) > abs(hours) else "down"
                    changes.append(f'{hours:g} h of "{str(row.get("name"))[:60]}" was rounded {way} to {whole} h')
            if changes:
                more = f", and {len(changes) - 3:,} more likewise" * (len(changes) > 3)
                notices.append(f"{spec.label} counts whole hours, so {'; '.join(changes[:3])}{more}.")
    return data
