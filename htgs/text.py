"""Numbers and names as people read them."""

import re
from collections.abc import Iterable
from itertools import groupby
from math import ceil

MINUS = "−"
NEGLIGIBLE_MONEY = 0.005  # less is written as 0
_LISTED_NAME = re.compile(r'\s*+(?:"((?:[^"]|"")++)"[ \t]*(?=[;；\n]|\Z)|([^;；\n]+))')


def _sign(value: float, digits: str, signed: bool) -> str:
    if not digits.strip("0.,kMB"):
        return ""
    return MINUS if value < 0 else "+" * signed


def number(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    """1,234 or +1,234, with a true minus sign and never −0."""
    digits = f"{abs(value):,.{decimals}f}"
    return _sign(value, digits, signed) + digits


def amount(value: float) -> str:
    """A quantity with only the decimals that its size needs: 1,234 or 12.5 or 0.04."""
    decimals = 0 if abs(value) >= 100 else 1 if abs(value) >= 1 else 3
    text = number(value, decimals)
    return text.rstrip("0").rstrip(".") if decimals else text


def quantity(value: float, unit: str) -> str:
    """450 GJ; or 62,500 × 1000 m³, where the unit begins with a number of its own."""
    return f"{amount(value)} {'× ' * unit[:1].isdigit()}{unit}".rstrip()


def money(value: float, currency: str | None, *, signed: bool = False, exact: bool = False) -> str:
    """NT$139.7M, NT$7.16M or $9,300; with `exact`, every whole unit."""
    size = abs(value)
    if exact or size < 1e6:
        digits = f"{size:,.2f}" if 0 < size < 100 and round(size, 2) % 1 else f"{size:,.0f}"
    else:
        scaled, suffix = (size / 1e9, "B") if size >= 1e9 else (size / 1e6, "M")
        digits = f"{scaled:,.{(2 if scaled < 10 else 1) + (suffix == 'B')}f}"
        # A large grid's day costs billions, and what a planner changes in it only millions: hence one more digit.
        digits = digits.removesuffix("0" * (suffix == "B")) + suffix
    label = currency or ""
    return f"{_sign(value, digits, signed)}{label}{' ' * label[-1:].isalpha()}{digits}"


def margin(fraction: float) -> str:
    """A proven limit as a percentage, rounded up so that "at most" stays true."""
    return f"{number(ceil(round(fraction * 10_000, 6)) / 100 or 0.01 * (fraction > 0), 2)}%"


def hour_ranges(hours: Iterable[int]) -> str:
    """'hour 18', or 'hours 3, 14–16'."""
    ordered = sorted(set(hours))
    runs = [[hour for _, hour in run] for _, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    spans = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)
    return f"{'hour' if len(ordered) == 1 else 'hours'} {spans}"


def clock_time(hours_gone: int) -> str:
    """'14:00', or '02:00 on day 2'."""
    day, hour = divmod(hours_gone, 24) if hours_gone > 24 else (0, hours_gone)
    return f"{hour:02}:00" + f" on day {day + 1}" * (day > 0)


def join_names(names: Iterable[str]) -> str:
    """A list in one cell: 'Coal 1; Gas'. A name that would not survive that is put in quotes."""
    return "; ".join(
        name if split_names(name) == [name] and '"' not in name else '"' + name.replace('"', '""') + '"'
        for name in names
    )


def split_names(cell: str) -> list[str]:
    """The names between semicolons or line breaks."""
    found = (quoted.replace('""', '"') or plain.strip() for quoted, plain in _LISTED_NAME.findall(cell))
    return [name for name in found if name]


def kind_label(kind: str) -> str:
    """A fuel or source as a heading: combined_cycle reads 'Combined cycle'."""
    return capitalised("run-of-river" if kind == "run_of_river" else kind.replace("_", " "))


def capitalised(words: str) -> str:
    """The rest keeps its case, unlike with `str.capitalize`."""
    return words[:1].upper() + words[1:]


def counted(count: int, noun: str) -> str:
    """'1 store', or '1,200 stores'."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def because(finding: str, reasons: str) -> str:
    """'finding: reasons', or the finding alone where there are none."""
    return f"{finding}: {reasons}" if reasons else finding


def some_names(names: list[str], most: int = 6) -> str:
    """'A, B, C and 40 more'."""
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)
