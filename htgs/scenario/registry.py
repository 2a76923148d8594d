"""The registry of tables. Files, grids, summaries, charts and the manual loop over it, and name no table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from htgs.scenario.fields import ANY_PLANT, FieldSpec, Record
from htgs.scenario.model import Scenario
from htgs.scenario.rows.base import Row
from htgs.scenario.rows.conditions import Fuel, Limit, Outage
from htgs.scenario.rows.energy_store import EnergyStore
from htgs.scenario.rows.prescheduled import Prescheduled
from htgs.scenario.rows.thermal import CostPoint, ThermalUnit
from htgs.scenario.rows.trade import Trade
from htgs.scenario.rows.water import VOLUME, Curve, HydroPlant, StoragePlant
from htgs.schedule import HydroHours, LimitHours, Schedule, SourceHours, StorageHours, StoreHours, ThermalHours
from htgs.text import counted


@dataclass(frozen=True)
class Level:
    """Where a table keeps what its rows have in store. All but `unit` are names of attributes."""

    unit: str
    series: str  # of the result, at each hour's end
    value: str  # of the result: what one more unit in store would save
    lowest: str
    highest: str
    initial: str  # the field, which may be empty
    final: str  # likewise
    start: str  # the level before hour 1, with the default filled in
    target: str  # the level to end on, likewise


@dataclass(frozen=True)
class Table:
    key: str  # in the scenario, and in the schedule if it has a result
    label: str
    noun: str  # one row, in a sentence
    row: type[Row]
    result: type[BaseModel] | None = None
    kind: str | None = None  # chooses the colour of a row with no kind of its own; None if it supplies no power
    reserve: bool = False  # its rows hold reserve, and may have outages
    ways: tuple[str, str] = ("output", "charging")  # the words for positive and negative `mw`
    level: Level | None = None
    hands_over: tuple[str, ...] = ()  # the fields that `row.state_after(yesterday, hours)` sets for the next day
    nested: tuple[tuple[str, str], ...] = ()  # each field that holds rows of its own, and their label
    costs: tuple[tuple[str, str], ...] = ()  # each part of the cost that its audit books, and that part's label

    def rows(self, scenario: Scenario) -> list[Any]:
        return getattr(scenario, self.key)

    def results(self, schedule: Schedule) -> dict[str, Any]:
        return getattr(schedule, self.key) if self.result else {}

    def kind_of(self, row: Row) -> str:
        return getattr(row, "kind", self.kind or self.key)


_RESERVOIR = Level(
    unit=VOLUME,
    series="volume_1000m3",
    value="water_value_per_1000m3",
    lowest="min_volume_1000m3",
    highest="max_volume_1000m3",
    initial="initial_volume_1000m3",
    final="final_volume_1000m3",
    start="initial_volume_1000m3",
    target="target_volume_1000m3",
)
_CHARGE = Level(
    unit="MWh",
    series="level_mwh",
    value="value_per_mwh",
    lowest="min_mwh",
    highest="capacity_mwh",
    initial="initial_mwh",
    final="final_mwh",
    start="start_mwh",
    target="target_mwh",
)
_TABLES = (
    Table("prescheduled", "Prescheduled", "prescheduled source", Prescheduled, SourceHours, kind="other"),
    Table(
        "thermal",
        "Thermal",
        "thermal unit",
        ThermalUnit,
        ThermalHours,
        kind="thermal",
        reserve=True,
        hands_over=("initial_h", "initial_mw"),
        nested=(("cost_points", "Cost points"),),
        costs=(("running", "Running"), ("fuel", "Fuel"), ("co2", "CO₂"), ("starts", "Starts"), ("stops", "Stops")),
    ),
    Table(
        "hydro",
        "Hydro",
        "hydro plant",
        HydroPlant,
        HydroHours,
        kind="hydro",
        reserve=True,
        level=_RESERVOIR,
        hands_over=("initial_volume_1000m3", "prior_release_m3s"),
        nested=(("curves", "Hydro curves"),),
    ),
    Table(
        "pumped_storage",
        "Pumped storage",
        "pumped-storage plant",
        StoragePlant,
        StorageHours,
        kind="pumped_storage",
        reserve=True,
        level=_RESERVOIR,
        hands_over=("initial_volume_1000m3",),
        nested=(("curves", "Storage curves"),),
    ),
    Table(
        "energy_storage",
        "Energy storage",
        "store",
        EnergyStore,
        StoreHours,
        kind="battery",
        reserve=True,
        level=_CHARGE,
        hands_over=("initial_mwh",),
        costs=(("wear", "Storage wear"),),
    ),
    Table(
        "trade",
        "Trade",
        "trade link",
        Trade,
        SourceHours,
        "trade",
        ways=("bought", "sold"),
        costs=(("trade", "Trade"),),
    ),
    Table("fuels", "Fuels", "fuel", Fuel),
    Table("outages", "Outages", "outage", Outage),
    Table("limits", "Limits", "limit", Limit, LimitHours),
)
REGISTRY = {table.key: table for table in _TABLES}
SUPPLY = tuple(table for table in _TABLES if table.kind)  # each of their results has `mw`, negative while taking in
NESTED_ROWS: dict[str, type[Record]] = {"cost_points": CostPoint, "curves": Curve}


def supplies(scenario: Scenario, schedule: Schedule) -> Iterator[tuple[Table, Any, Any]]:
    """Each row that gives or takes power, with its table and its result. One that has no result is passed over."""
    for table in SUPPLY:
        for row in table.rows(scenario):
            if hours := table.results(schedule).get(row.name):
                yield table, row, hours


def with_rows(scenario: Scenario, rows: Mapping[tuple[str, str], Any]) -> Scenario:
    """Each of `rows` takes the place of the row of its table and name. None takes a plant away, with its outages."""
    tables = {
        table.key: [kept for row in table.rows(scenario) if (kept := rows.get((table.key, row.name), row))]
        for table in _TABLES
    }
    gone = {name for (key, name), row in rows.items() if row is None and REGISTRY[key].reserve}
    tables["outages"] = [outage for outage in tables["outages"] if outage.unit not in gone]
    return scenario.model_copy(update=tables)


def referred_to(spec: FieldSpec) -> list[Table]:
    """The tables whose names a field may hold."""
    return [
        table for table in _TABLES if spec.refers_to == table.key or (spec.refers_to == ANY_PLANT and table.reserve)
    ]


def row_counts(scenario: Scenario, tables: Iterable[Table] = _TABLES) -> list[str]:
    """'3 thermal units', '1 store', and so on for each table that has rows."""
    return [counted(len(rows), table.noun) for table in tables if (rows := table.rows(scenario))]
