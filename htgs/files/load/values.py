"""What a series' numbers mean: their decimal mark and their unit."""

import re

from htgs.files.load import words
from htgs.files.load.options import Choice, LoadOptions, LoadQuestion
from htgs.files.load.series import Series
from htgs.files.load.stamps import kind_of
from htgs.files.tabular.grid import Cell, Percent, shown
from htgs.files.tabular.numbers import decimal_by_neighbours, decimal_shown, read_number, two_faced, unit_after
from htgs.files.tabular.parts import NUMBER, TEXT, sample
from htgs.files.tabular.units import KWH, MW, MWH, Unit, units_in

_FOOTNOTE_ROWS = 8


def decimal_mark(series: Series, options: LoadOptions, notes: list[str]) -> str:
    """By the numbers themselves, then by the habits of such files. Raises LoadQuestion where neither tells."""
    cells = sample(series.cells, 2000)
    doubtful = two_faced(cells)
    if options.decimal or not doubtful:
        return options.decimal or decimal_shown(cells) or "point"
    columns = [cells, *map(series.table.sampled, series.table.holding(NUMBER)[:60])]
    decimal = series.table.decimal_shown(cells) or next(filter(None, map(decimal_by_neighbours, columns)), None)
    decimal = decimal or _decimal_by_habit(series, doubtful[0])
    readings = {mark: f"{read_number(doubtful[0], mark):g}" for mark in ("point", "comma")}
    if decimal is None:
        choices = [Choice(f"{doubtful[0]} is {number}", mark) for mark, number in readings.items()]
        raise LoadQuestion("decimal", f'"{doubtful[0]}" can be read in two ways. Which is the decimal mark?', choices)
    if readings[decimal] != doubtful[0].rstrip("0").rstrip("."):
        notes.append(f'"{doubtful[0]}" was read as {readings[decimal]}.')
    return decimal


def _decimal_by_habit(series: Series, example: str) -> str | None:
    separator, written = series.table.grid.separator, series.first_date
    if any(unit.mw >= 1000 for unit in _named_units(series)):  # no system draws a thousand GW
        return "point" if "." in example else "comma"
    if written and written.dotted and separator != ",":
        return "comma" if "." in example else None  # the habit says 8,420 is 8.42, but few systems are so small
    if separator == "," or ("," in example and separator != ";"):
        return "point"
    return None


def mw_per_unit(series: Series, minutes: int, sampled: bool, options: LoadOptions, notes: list[str]) -> float:
    """`sampled` says that only some of the rows have a value, as a meter's never do."""
    if options.scale is not None:
        notes.append(f"Each unit in the file was taken as {options.scale:g} MW, as asked.")
        return options.scale
    named = _named_units(series)
    if not named and (words.SHARE.found_in(series.header) or any(isinstance(cell, Percent) for cell in series.cells)):
        question = f'"{series.label}" holds shares, not MW. Give the MW that 1 stands for, or scale it to a peak.'
        raise LoadQuestion("scale", question, [Choice("as they are, to be scaled to a peak", 1.0)])
    units = {unit.mw_per_unit(minutes): unit for unit in named or _likely_units(series, minutes < 60 and not sampled)}
    if len(units) > 1:
        choices = [Choice(f"{unit.name}{' in each row' * unit.energy}", mw) for mw, unit in units.items()]
        doubt = "The file names several units. Which is that" if named else "What is the unit"
        raise LoadQuestion("scale", f'{doubt} of "{series.label}"?', choices)
    ((factor, unit),) = units.items()
    if not named:
        notes.append(f"The file names no unit, so MW was assumed{', and not MWh in each row' * (minutes < 60)}.")
    elif unit.energy and minutes < 60:
        notes.append(f"The values are {unit.name} per {minutes} minutes, so each counts as {factor:g} MW.")
    elif factor != 1:
        notes.append(f"The unit is {unit.name}, which is {factor:g} MW.")
    elif unit.name.lower().endswith("va"):
        notes.append(f"{unit.name} was taken as MW.")
    return factor


def _likely_units(series: Series, short_rows: bool) -> list[Unit]:
    """For a column that names none: MW, and whatever its header or its neighbours' hint at."""
    table = series.table
    names = [column.name for column in table.columns[:60]]
    beside = [unit for name in names if not words.NOT_POWER.found_in(name) for unit in units_in(name)]
    tens = [Unit("10 MW (万kW)", 10.0)] if re.search("[万萬千]", series.header) else []
    texts = [series.header, *series.tags, *table.header.titles, table.grid.sheet or ""]
    texts += [column.name for column in table.columns[:60] if column.kind != NUMBER]  # such as "Meter"
    # Forecasts and generation beside it show a control room's record, which is of power.
    is_operators = all(any(map(each.found_in, names)) for each in (words.FORECAST, words.OTHER_POWER))
    is_metered = short_rows and not is_operators and any(map(words.METERED.found_in, texts))
    return [MW, *tens, *([MWH, KWH] if is_metered else []), *beside]


def _named_units(series: Series) -> list[Unit]:
    """From the nearest place that names any."""
    table, rows = series.table, sample(series.rows)
    footnotes = [row.line for row in table.rows[-_FOOTNOTE_ROWS:] if NUMBER not in map(kind_of, row.cells)]
    places: list[list[Cell]] = [
        [getattr(cell, "unit", unit_after(shown(cell))) for cell in sample(series.cells)],
        [*series.column.headings],
        [*series.key],
        [*series.column.groups],
        [cell for column in table.holding(TEXT) for cell in {row[column] for row in rows} if len(shown(cell)) < 20],
        [*series.tags],
        [*table.header.titles, *footnotes, *table.footnotes, table.grid.sheet or ""],
    ]
    for cells in places:
        found = {
            (unit.mw, unit.energy): unit
            for text in sorted(set(map(shown, cells)))
            for unit in units_in(text, cells is places[-1])
        }
        if found:
            return list(found.values())
    return []
