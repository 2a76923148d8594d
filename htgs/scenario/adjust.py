"""What a manager changed about a scenario: slider positions, and units taken out of service or put back."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import ValidationError

from htgs.errors import Fault, InputError
from htgs.scenario.fields import Name, Number, Record
from htgs.scenario.model import Scenario, ThermalUnit
from htgs.scenario.sliders import Slider, sliders_for
from htgs.scenario.validation import faults_of, suggestion


class Adjustments(Record):
    """Saved with every run. Build one from outside data with `parse_adjustments`."""

    format: Literal[1] = 1
    sliders: dict[str, Number] = {}  # by slider key; one that is absent stands at its default
    units_out: list[Name] = []  # thermal units
    units_back: list[Name] = []

    def with_slider(self, key: str, value: float) -> "Adjustments":
        return self.model_copy(update={"sliders": dict(sorted({**self.sliders, key: float(value)}.items()))})

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def parse_adjustments(data: Any, scenario: Scenario) -> Adjustments:
    """Raises InputError with every fault. What changes nothing is dropped, so equal what-ifs compare equal."""
    try:
        given = Adjustments.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_of(error, Adjustments)) from None
    sliders = {slider.key: slider for slider in sliders_for(scenario)}
    if faults := [*_slider_faults(given, sliders), *_unit_faults(given, scenario)]:
        raise InputError(faults)
    unavailable = _out_of_service(scenario, Adjustments())
    return Adjustments(
        sliders={key: value for key, value in sorted(given.sliders.items()) if value != sliders[key].default},
        units_out=sorted(set(given.units_out) - unavailable),
        units_back=sorted(set(given.units_back) & unavailable),
    )


def apply(scenario: Scenario, adjustments: Adjustments) -> Scenario:
    """The scenario as adjusted. Sliders and units that it does not have are passed over."""
    adjusted = scenario
    for slider in sliders_for(scenario):
        if (value := _position(slider, adjustments)) != slider.default:
            adjusted = slider.change(adjusted, value)
    out = _out_of_service(scenario, adjustments)
    return adjusted.model_copy(update={"thermal": [_in_service(u, u.name not in out) for u in adjusted.thermal]})


def describe(scenario: Scenario, adjustments: Adjustments, since: Adjustments | None = None) -> list[str]:
    """Phrases such as "load +4%" and "unit 14 Oil out": what differs from the scenario itself, or from `since`."""
    since = since or Adjustments()
    phrases = []
    for slider in sliders_for(scenario):
        value = _position(slider, adjustments)
        if value != _position(slider, since):
            reset = slider.signed and value == slider.default
            phrases.append(f"{slider.subject} back as in the scenario" if reset else slider.phrase(value))
    out = _out_of_service(scenario, adjustments)
    changed = out ^ _out_of_service(scenario, since)
    names = (unit.name for unit in scenario.thermal if unit.name in changed)
    return phrases + [f"{_unit_label(name)} {'out' if name in out else 'back in service'}" for name in names]


def _unit_label(name: str) -> str:
    return name if name.lower().startswith("unit") else f"unit {name}"


def _position(slider: Slider, adjustments: Adjustments) -> float:
    return adjustments.sliders.get(slider.key, slider.default)


def _out_of_service(scenario: Scenario, adjustments: Adjustments) -> set[str]:
    unavailable = {unit.name for unit in scenario.thermal if unit.status == "unavailable"}
    return unavailable.difference(adjustments.units_back).union(adjustments.units_out)


def _in_service(unit: ThermalUnit, wanted: bool) -> ThermalUnit:
    if wanted == (unit.status != "unavailable"):
        return unit
    if not wanted:
        return unit.model_copy(update={"status": "unavailable"})
    # An unavailable unit's initial output is never checked, so it may contradict the rest of its row.
    plausible = (unit.initial_h or 0) > 0 and (unit.initial_mw or 0) <= unit.max_mw
    return unit.model_copy(update={"status": "available", "initial_mw": unit.initial_mw if plausible else None})


def _slider_faults(given: Adjustments, sliders: dict[str, Slider]) -> Iterator[Fault]:
    for key, value in given.sliders.items():
        slider = sliders.get(key)
        if slider is None:
            yield Fault(f"is not a slider of this scenario{suggestion(key, sliders)}", field=key[:220])
        elif not slider.min <= value <= slider.max:
            limits = f"{slider.show(slider.min)} to {slider.show(slider.max)}"
            yield Fault(f"must be from {limits}, not {value:g}", field=slider.label)
        elif slider.unit == "units" and value % 1:
            yield Fault(f"must be a whole number, not {value:g}", field=slider.label)


def _unit_faults(given: Adjustments, scenario: Scenario) -> Iterator[Fault]:
    known = {unit.name for unit in scenario.thermal}
    for key, names in (("units_out", given.units_out), ("units_back", given.units_back)):
        for name in sorted(set(names) - known):
            yield Fault(f'no thermal unit is named "{name}"', field=key)
    for name in sorted(set(given.units_out) & set(given.units_back)):
        yield Fault(f'"{name}" cannot be both taken out and put back', field="units_back")
