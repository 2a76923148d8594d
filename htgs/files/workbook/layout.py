"""The scenario workbook's sheets and columns, derived from the fields' declarations."""

from dataclasses import dataclass, replace

from htgs.files.limits import MAX_POINTS
from htgs.files.tabular import loose
from htgs.scenario.fields import MAX_HOURS, MAX_ROWS, FieldSpec, field_specs
from htgs.scenario.model import Scenario
from htgs.scenario.registry import NESTED_ROWS, REGISTRY

BY_HOUR = "hourly"  # in place of a number: the values are on the Load sheet or the Hourly values sheet
INPUT_PREFIX = "Input "  # before each sheet's title, where a results workbook holds the scenario
MOST_HOUR_COLUMNS = 9999
NUMERIC = ("number", "whole", "hourly", "series")
_KINDS = (
    "coal",
    "oil",
    "combined_cycle",
    "gas_turbine",
    "thermal",
    "nuclear",
    "run_of_river",
    "solar",
    "wind",
    "other",
)
_FORMER_LABELS = {
    "Minimum up time": "Least time on",
    "Minimum down time": "Least time off",
    "No-load cost": "Fixed cost",
    "Incremental cost": "Linear cost",
    "Start-up limit": "First hour limit",
    "Shut-down limit": "Last hour limit",
    "Ramp-up rate": "Ramp up",
    "Ramp-down rate": "Ramp down",
}


@dataclass(frozen=True)
class Layout:
    """One sheet. Its first column says what each row is about."""

    title: str
    columns: tuple[FieldSpec, ...]
    most_rows: int = MAX_ROWS
    other_titles: tuple[str, ...] = ()


def tidy(key: str, text: str) -> str:
    """Text as it was probably meant: no stray spaces, and 'Combined cycle' as the kind that the charts know."""
    known = (kind for kind in _KINDS if key == "kind" and loose(kind) == loose(text))
    return next(known, text.strip())


def shown_unit(spec: FieldSpec) -> str:
    return spec.unit.replace("money/", "per ").replace("money", "")


def unit_varies(spec: FieldSpec) -> bool:
    """Whether each row has its own unit: that of its fuel, or of what it limits."""
    return "fuel" in spec.unit or "unit" in spec.unit or spec.key.endswith(("_total", "_hourly"))


def heading(spec: FieldSpec) -> str:
    return f"{spec.label} ({shown_unit(spec)})" if shown_unit(spec) else spec.label


def names_of(spec: FieldSpec) -> tuple[str, ...]:
    """All that a column may be called."""
    return heading(spec), spec.label, spec.key, *former_names(spec)


def former_names(spec: FieldSpec) -> tuple[str, str]:
    """The first release's heading and label."""
    former = _FORMER_LABELS.get(spec.label) or spec.label.replace("Minimum ", "Least ").replace("Maximum ", "Most ")
    return heading(replace(spec, label=former)), former


def _flat(specs: list[FieldSpec], hourly_sheet: str) -> tuple[FieldSpec, ...]:
    by_hour = f' A number, or "{BY_HOUR}" to use the {hourly_sheet} sheet.'
    hints = {"hourly": by_hour, "series": by_hour, "names": " Put ; between them."}
    return tuple(replace(spec, help=spec.help + hints.get(spec.shape, "")) for spec in specs if spec.shape != "rows")


def hour_column(hour: int) -> FieldSpec:
    return FieldSpec(f"hour_{hour}", f"Hour {hour}", "", "number", "", False, None, ())


def _owner(whose: str) -> FieldSpec:
    return FieldSpec("name", "Name", f"The name of the {whose}, as on its own sheet.", "text", "", True, None, ())


def _nested(title: str, field: str, whose: str) -> Layout:
    return Layout(title, (_owner(whose), *field_specs(NESTED_ROWS[field])), MAX_POINTS)


_DAY = field_specs(Scenario)
_FORMAT = FieldSpec("format", "Format", "The version of this layout. Leave it as it is.", "whole", "", False, 1, ())
_HOUR = FieldSpec("hour", "Hour", "Hour 1 ends at 01:00.", "text", "", False, None, ())

SCENARIO = Layout("Scenario", (*_flat([spec for spec in _DAY if spec.key != "load_mw"], "Load"), _FORMAT))
LOAD = Layout("Load", (_HOUR, *(spec for spec in _DAY if spec.shape == "hourly")), MAX_HOURS, ("load_mw", "Demand"))
TABLE_SHEETS = {
    table.key: Layout(table.label, _flat(field_specs(table.row), "Hourly values"))
    for table in sorted(REGISTRY.values(), key=lambda table: not table.reserve)  # the plants first
}
NESTED_SHEETS = {
    (table.key, field): _nested(label, field, table.noun)
    for table in REGISTRY.values()
    for field, label in table.nested
}
# What a row of the Hourly values sheet may hold: its heading, and the table and field that it fills.
QUANTITIES = {
    heading(spec): (table, spec)
    for table, layout in TABLE_SHEETS.items()
    for spec in layout.columns
    if spec.shape in ("hourly", "series")
}
_QUANTITY = FieldSpec("quantity", "Quantity", "What the row holds.", "choice", "", True, None, tuple(QUANTITIES))
# Its two columns are followed by one for each hour.
HOURLY = Layout("Hourly values", (_owner("row"), _QUANTITY), len(QUANTITIES) * MAX_ROWS)
SHEETS = (SCENARIO, LOAD, *TABLE_SHEETS.values(), HOURLY, *NESTED_SHEETS.values())
BY_TITLE = {loose(title): sheet for sheet in SHEETS for title in (sheet.title, *sheet.other_titles)}


def of_sheet(name: str) -> Layout | None:
    return BY_TITLE.get(loose(name).removeprefix(loose(INPUT_PREFIX)))
