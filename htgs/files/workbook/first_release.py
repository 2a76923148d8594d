"""What the first release read. It passed over all else, so its workbooks hold working notes under any name.

Where today's reading refuses such a workbook, it opens with warnings, unless a cost or a unit's rule is surely lost.
"""

import re
from difflib import get_close_matches

from htgs.files.tabular import Grid, loose, shown
from htgs.files.workbook import layout
from htgs.scenario.fields import FieldSpec

LATER_SHEETS = ("Energy storage", "Trade", "Fuels", "Outages", "Limits")
LATER_KEYS = (
    *("reserve_minutes", "co2_price", "unserved_price", "reserve_shortage_price"),
    *("heat_rate", "no_load_fuel", "co2_t_per_mwh", "min_release_m3s"),
)
# Headings that are surely this rule, where the sheet has no column for it.
_RULES = {
    "start_cost": r"(start|\bsu\b).*cost|cost.*start",
    "cost_fixed": r"(no.?load|fixed).*cost|^c ?0$",
    "stop_cost": r"(stop|shut).*cost|cost.*(stop|shut)",
    "cost_quadratic": r"quadrat|^c ?2$",
    "ramp_up_mw": "ramp",
    "min_up_h": r"\bmin.*\bup",
    "min_down_h": r"\bmin.*\bdown",
    "status": "must.?run",
    "reserve_mw": "reserve",
}
_OWN_HEADING = re.compile(r"(Least|Most) output\b|Linear cost \(per MWh\)")


def wrote(grid: Grid) -> bool:
    """Whether the sheet has the headings that only its template had."""
    return any(_OWN_HEADING.match(shown(cell)) for row in grid.rows[:50] for cell in row)


def knew_sheet(name: str) -> bool:
    sheet = layout.of_sheet(name)
    return sheet is not None and sheet.title not in LATER_SHEETS


def knew_heading(label: str, spec: FieldSpec) -> bool:
    return spec.key not in LATER_KEYS and loose(label) in map(loose, (spec.key, *layout.former_names(spec)))


def lost_rule(title: str, absent: list[FieldSpec]) -> bool:
    heading = title.casefold().replace("_", " ")
    return any(re.search(_RULES[spec.key], heading) for spec in absent if spec.key in _RULES)


def misspelt_sheet(name: str, titles: list[str]) -> str | None:
    """The title for whose likeness it refused a sheet. It knew no synonyms, such as Solar for Prescheduled."""
    known = {loose(title): title for title in titles if knew_sheet(title)}
    near = [title for title in known if loose(name).startswith(title)] or get_close_matches(loose(name), known, 1, 0.75)
    return known[near[0]] if near else None
