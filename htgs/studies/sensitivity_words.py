"""A sensitivity for people: its finding in a sentence, and its figures as rows of text."""

from itertools import pairwise

from htgs.studies.measures import NO_VALUE
from htgs.studies.sensitivity import CANNOT_BE_SERVED, Sensitivity, SensitivityPoint, counts_units
from htgs.text import NEGLIGIBLE_MONEY, amount, money


def sensitivity_sentence(study: Sensitivity) -> str:
    served = [point for point in study.points if point.cost is not None]
    unserved = [point.shown for point in study.points if point.cost is None]
    if not served:
        return "The day was not served at any of these positions."
    first, last = served[0], served[-1]
    low_end, high_end = (money(point.cost or 0, study.currency) for point in (first, last))
    if first is last:
        sentences = [f"The day costs {low_end} at {first.shown}."]
    elif low_end == high_end:
        rise = _money(study, _rise(first, last), signed=True)
        sentences = [f"The day costs about {low_end} at both ends: {rise} from {first.shown} to {last.shown}."]
    else:
        sentences = [f"The day costs {low_end} at {first.shown} and {high_end} at {last.shown}."]
    if short := [point.shown for point in served if point.shortage_cost]:
        sentences[0] = f"{sentences[0][:-1]}, with priced shortage at {', '.join(short)}."
    if counts_units(study) and (worths := _worths(study.points)):
        steps = (
            f"from {point.value - 1:.0f} to {point.shown} saves {_gain(study, point, worth)}"
            for point, worth in _ends(worths)
        )
        sentences.append(f"Going {', and '.join(steps)}.")
    if unserved:
        sentences.append(f"It was not served at {' or '.join(unserved)}.")
    return " ".join(sentences)


def sensitivity_rows(study: Sensitivity) -> list[list[str]]:
    """The header, then a row for each position."""
    here = next(point for point in study.points if point.value == study.current)
    columns = {
        "Total cost": [_money(study, point.cost, "Not served") for point in study.points],
        "Against this run": [
            "this run" if point is here else _money(study, _rise(here, point), signed=True) for point in study.points
        ],
    }
    if any(point.shortage_cost for point in study.points):
        columns["Of which shortage"] = [_money(study, point.shortage_cost or None) for point in study.points]
    if any(point.co2_t for point in study.points):
        columns["CO₂ (t)"] = [NO_VALUE if point.cost is None else amount(point.co2_t) for point in study.points]
    if study.has_storage:
        columns["Pumped-storage saving"] = [_money(study, point.saving, _no_saving(point)) for point in study.points]
        columns["Proven between"] = [_limits(study, point) for point in study.points]
    if any(abs(point.saving_shortage) >= NEGLIGIBLE_MONEY for point in study.points):
        columns["Of the saving, shortage"] = [_money(study, point.saving_shortage or None) for point in study.points]
    if counts_units(study):
        worths = {point.value: _gain(study, point, worth) for point, worth in _worths(study.points)}
        columns["The last unit saves"] = [worths.get(point.value, NO_VALUE) for point in study.points]
    rows = zip((point.shown for point in study.points), *columns.values(), strict=True)
    return [[study.label, *columns], *map(list, rows)]


def _money(study: Sensitivity, value: float | None, instead: str = NO_VALUE, *, signed: bool = False) -> str:
    return instead if value is None else money(value, study.currency, signed=signed)


def _rise(start: SensitivityPoint, end: SensitivityPoint) -> float | None:
    return None if start.cost is None or end.cost is None else end.cost - start.cost


def _no_saving(point: SensitivityPoint) -> str:
    if point.cost is None:
        return NO_VALUE
    return "Needed" if (point.finding or "").startswith(CANNOT_BE_SERVED) else "Likely needed"


def _limits(study: Sensitivity, point: SensitivityPoint) -> str:
    if point.saving_low is None or point.saving_high is None:
        return NO_VALUE
    low, high = _money(study, point.saving_low), _money(study, point.saving_high)
    return "exact" if low == high else f"{low} and {high}"


def _worths(points: list[SensitivityPoint]) -> list[tuple[SensitivityPoint, float]]:
    """Each position that is served, as is the one with a unit fewer, and the fall in cost between the two."""
    falls = ((more, _rise(more, fewer)) for fewer, more in pairwise(points) if more.value - fewer.value == 1)
    return [(point, fall) for point, fall in falls if fall is not None]


def _ends(worths: list[tuple[SensitivityPoint, float]]) -> list[tuple[SensitivityPoint, float]]:
    return worths if len(worths) == 1 else [worths[0], worths[-1]]


def _gain(study: Sensitivity, point: SensitivityPoint, worth: float) -> str:
    """One more unit may stay idle, so a small loss is the solver's margin and not the unit's."""
    margin = 0.0 if point.cost is None or point.lower_bound is None else point.cost - point.lower_bound
    return "nothing measurable" if -margin <= worth <= 0 else money(worth, study.currency)
