"""The sheets' rows put together as scenario data."""

import re
from dataclasses import replace
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.mending import folded
from htgs.files.tabular import Row, loose
from htgs.files.tabular.hours import clock_hours
from htgs.files.workbook import first_release, layout
from htgs.files.workbook.entries import Entries, Entry, Findings
from htgs.files.workbook.layout import Layout
from htgs.files.workbook.prices import check_prices

Owner = tuple[str | None, int | None]  # a table and its row, as a Fault names them; the day itself has neither
_MOST_LOST_HOURS = 3
_DAY: Owner = (None, None)
_MEASURES = {"mwh": "MWh", "co2_t": "t"}


class Assembly:
    """Remembers the cell that each value came from, so that a fault in the scenario can name it."""

    def __init__(self, rows: dict[str, list[Entries]], findings: Findings) -> None:
        self.rows, self.findings = rows, findings
        self.records: dict[Owner, dict[str, Any]] = {}
        self.names: dict[tuple[str, str], Owner] = {}
        self.sources: dict[tuple[Owner, str | None, int | None], tuple[Entry, Any]] = {}

    def scenario_data(self) -> dict[str, Any]:
        days = self.rows[layout.SCENARIO.title]
        self.add_record(_DAY, days[0] if days else {})
        for extra in days[1:]:
            place = next(cell.place for cell in extra.values() if not cell.blank)
            self.findings.notices.append(f"A workbook holds one scenario, so the row at {place} was not read.")
        self.add_load()
        self.read_fuel_as_kind()
        fuels_first = sorted(layout.TABLE_SHEETS, key=lambda table: table != "fuels")  # heat rates are in their units
        tables = {table: self.add_table(table, layout.TABLE_SHEETS[table]) for table in fuels_first}
        for (table, field), sheet in layout.NESTED_SHEETS.items():
            for cells in self.rows[sheet.title]:
                self.add_nested_row(table, field, cells)
        for cells in self.rows[layout.HOURLY.title]:
            self.add_hourly_row(cells)
        for table, records in tables.items():
            check_prices(table, records, self.rows[layout.TABLE_SHEETS[table].title], self.findings)
        return {**self.records[_DAY], **tables}

    def refuse(self, cell: Entry, cause: str) -> None:
        self.findings.faults.append(Fault(cause, place=cell.place))

    def value(self, cell: Entry, owner: Owner, field: str, position: int | None = None) -> Any:
        value = cell.meaning(self.unit_of(cell, owner))
        self.sources[owner, field, position] = cell, value
        self.sources.setdefault((owner, None, None), (cell, None))
        return value

    def unit_of(self, cell: Entry, owner: Owner) -> str:
        """The unit that this row's value must be brought to."""
        spec, record = cell.spec, self.records[owner]
        if not (cell.column.unit and layout.unit_varies(spec)):
            return spec.unit
        if owner[0] == "limits":
            return _MEASURES.get(str(record.get("measure") or "mwh"), "the fuel's own unit") + "/h" * (
                spec.shape == "hourly"
            )
        if owner[0] == "fuels":
            record["unit"] = record.get("unit") or re.split(r"/|per\b", cell.column.unit)[-1].strip(" _")
        fuel = owner if owner[0] == "fuels" else self.find("fuels", record.get("fuel"))
        basis = str(self.records[fuel].get("unit") or "unit") if fuel else ""
        return re.sub("fuel|unit", lambda _: basis, spec.unit) if fuel else cell.column.unit

    def add_record(self, owner: Owner, cells: Entries) -> dict[str, Any]:
        record: dict[str, Any] = {"min_mw": 0} if owner[0] == "thermal" else {}  # where the sheet has no such column
        self.records[owner] = record
        for key in sorted(cells, key=lambda key: cells[key].spec.shape in layout.NUMERIC):  # words may give the units
            record[key] = self.value(cells[key], owner, key)
        return record

    def add_table(self, table: str, sheet: Layout) -> list[dict[str, Any]]:
        rows = self.rows[sheet.title]
        records = [self.add_record((table, number), cells) for number, cells in enumerate(rows, 1)]
        named = [
            (record["name"], number) for number, record in enumerate(records, 1) if isinstance(record["name"], str)
        ]
        # Other sheets may spell a name in another letter case or spacing, but an exact match comes first.
        self.names |= {(table, folded(name)): (table, number) for name, number in named}
        self.names |= {(table, name): (table, number) for name, number in named}
        return records

    def read_fuel_as_kind(self) -> None:
        """The first release had no fuels, and headed a unit's kind "Fuel"."""
        units = layout.TABLE_SHEETS["thermal"]
        kind = next(spec for spec in units.columns if spec.key == "kind")
        is_old = any(first_release.wrote(cells["name"].table.grid) for cells in self.rows[units.title][:1])
        for cells in self.rows[units.title]:
            has_kind = "kind" in cells and loose(cells["kind"].column.title) == "kind"
            if "fuel" in cells and not has_kind and (is_old or not self.rows[layout.TABLE_SHEETS["fuels"].title]):
                cells["kind"] = replace(cells.pop("fuel"), spec=kind)

    def find(self, table: str, name: Any) -> Owner | None:
        if not isinstance(name, str):
            return None
        return self.names.get((table, name)) or self.names.get((table, folded(name)))

    def owner_named(self, table: str, cell: Entry) -> Owner | None:
        name = cell.meaning()
        if not (owner := self.find(table, name)):
            cause = f'no row of the sheet "{layout.TABLE_SHEETS[table].title}" is named "{name}"'
            self.refuse(
                cell, "needs a name" if cell.blank else name.faults[0].cause if isinstance(name, InputError) else cause
            )
        return owner

    def add_load(self) -> None:
        rows = self.rows[layout.LOAD.title]
        if not rows:
            raise InputError(Fault("has no load: give a row for each hour", place=f'sheet "{layout.LOAD.title}"'))
        hours = [cells["hour"] for cells in rows if "hour" in cells]
        if all(cell.blank for cell in hours):
            self.check_gaps([cells["load_mw"] for cells in rows])
        else:
            self.check_hours(hours)
        for spec in layout.LOAD.columns[1:]:
            column = [cells[spec.key] for cells in rows if spec.key in cells]
            if spec.required or not all(cell.blank for cell in column):
                self.add_series(_DAY, spec.key, column, column[0])

    def check_gaps(self, cells: list[Entry]) -> None:
        """Without numbered hours, a row that was passed over is a lost hour if whole days just lack it."""
        header, read = cells[0].table.header.rows[-1], {cell.row.index for cell in cells}
        gaps = [index for index in range(header.index + 1, max(read)) if index not in read]
        if 0 < (lacking := -len(cells) % 24) <= min(len(gaps), _MOST_LOST_HOURS):
            cause = f"has no load, which leaves {len(cells)} hours and not {len(cells) + lacking}; fill or delete it"
            self.refuse(replace(cells[0], row=Row([], gaps[-1])), cause)

    def check_hours(self, cells: list[Entry]) -> None:
        """They count from 1 or from 0, and may begin again each day. If one row has its hour, all must."""
        first = 0 if _hour(cells[0].typed) == 0 else 1
        for expected, cell in enumerate(cells, first):
            hour = _hour(cell.typed)
            if hour is None or (hour - expected) % 24:
                self.refuse(cell, f"should be hour {expected}; give each hour once, in order")
                return

    def add_series(self, owner: Owner, field: str, cells: list[Entry], first: Entry) -> None:
        record = self.records[owner]
        if isinstance(record.get(field), list):
            self.refuse(first, f"gives the same values as {self.sources[owner, field, None][0].place}; keep one")
        elif record.get(field) is not None and record[field] != layout.BY_HOUR:
            advice = f'write "{layout.BY_HOUR}" here, or clear those'
            cause = f"has a value, but {first.place} starts one for each hour; {advice}"
            self.refuse(self.sources[owner, field, None][0], cause)
        record[field] = [self.value(cell, owner, field, position) for position, cell in enumerate(cells, 1)]
        self.sources[owner, field, None] = first, None

    def add_hourly_row(self, cells: Entries) -> None:
        word = loose(cells["quantity"].typed)
        quantities = [each for each in layout.QUANTITIES.values() if word in map(loose, layout.names_of(each[1]))]
        if not quantities:
            self.refuse(cells["quantity"], f"must be one of: {', '.join(layout.QUANTITIES)}")
            return
        # A key such as min_mw belongs to several tables, and the row's name tells which is meant.
        table, spec = next((each for each in quantities if self.find(each[0], cells["name"].typed)), quantities[0])
        hours = {int(key.removeprefix("hour_")): cell for key, cell in cells.items() if key.startswith("hour_")}
        last = max((hour for hour, cell in hours.items() if not cell.blank), default=0)
        if missing := [hour for hour in range(1, last) if hour not in hours]:
            self.refuse(hours[last], f'is for hour {last}, but there is no column "Hour {missing[0]}"')
        elif owner := self.owner_named(table, cells["name"]):
            series = [replace(hours[hour], spec=spec) for hour in range(1, last + 1)]
            self.add_series(owner, spec.key, series, cells["quantity"])

    def add_nested_row(self, table: str, field: str, cells: Entries) -> None:
        if owner := self.owner_named(table, cells["name"]):
            parts = self.records[owner].setdefault(field, [])
            self.sources.setdefault((owner, field, None), (cells["name"], None))
            values = {key: self.value(cell, owner, f"{field}.{key}", len(parts) + 1) for key, cell in cells.items()}
            parts.append({key: value for key, value in values.items() if key != "name"})

    def located(self, fault: Fault) -> Fault:
        """The fault by sheet and cell, in place of table and row."""
        if fault.place:
            return fault
        owner = (fault.table, fault.row)
        keys = ((owner, fault.field, fault.position), (owner, fault.field, None), (owner, None, None))
        cell, value = next((self.sources[key] for key in keys if key in self.sources), (None, None))
        if cell is None:
            return fault
        cause = fault.cause
        if isinstance(value, InputError):
            if value.faults[0].place != cell.place:  # the heading's fault, once for all its rows
                return value.faults[0]
            cause = value.faults[0].cause
        elif cell.spec.shape in ("hourly", "series") and value == layout.BY_HOUR:
            sheet = layout.LOAD if owner == _DAY else layout.HOURLY
            cause = f'says "{layout.BY_HOUR}", but the sheet "{sheet.title}" has no values for it'
        return Fault(cause, name=fault.name, field=fault.field, place=cell.place)


def _hour(text: str) -> float | None:
    """From 7, 'Hour 7' or '07:00'."""
    number = re.fullmatch(r"\D*(\d{1,3})(?:[.,]0*)?\D*", text)
    return int(number[1]) if number else clock_hours(text)
