import pytest

from htgs.scenario import REGISTRY, Scenario, parse_scenario
from htgs.scenario.adjust import Adjustments, Trip, apply
from htgs.scenario.fields import field_specs
from htgs.scenario.sliders import sliders_for
from htgs.studies.differences import input_differences
from tests import worked_day
from tests.studies.days import day, every_table, unit
from tests.support import example


@pytest.fixture(scope="module")
def summer():
    return example("taipower_summer")


@pytest.mark.parametrize(
    ("sliders", "words"),
    [
        ({"load": 4}, "load +4%"),
        ({"load": -30}, "load −30%"),
        ({"reserve": 500}, "reserve 300 → 500 MW"),
        ({"inflow": -50}, "inflow −50%"),
        ({"inflow": -100}, "inflow −100%"),
        ({"solar": 2000}, "solar added, up to 2,000 MW"),
        ({"fuel:oil": 100}, "oil fuel price +100%"),
        ({"storage_units:Ming-Hu": 2}, "Ming-Hu with 2 units in place of 4"),
        ({"storage_units:Ming-Hu": 0}, "storage plant Ming-Hu left out"),
    ],
)
def test_a_slider_reads_as_one_phrase(summer, sliders, words):
    assert input_differences(summer, apply(summer, Adjustments(sliders=sliders))) == [words]


def test_each_end_of_each_slider_is_one_phrase_in_either_direction(summer):
    for slider in sliders_for(summer):
        for end in {slider.min, slider.max} - {slider.default}:
            moved = apply(summer, Adjustments(sliders={slider.key: end}))
            assert len(input_differences(summer, moved)) == len(input_differences(moved, summer)) == 1, slider.key


def test_units_out_and_back():
    out = apply(day(), Adjustments(sliders={"load": 4}, units_out=["Oil"]))
    assert input_differences(day(), out) == ["load +4%", "unit Oil out"]
    assert input_differences(out, day())[1:] == ["unit Oil back in service"]


def test_names_and_notes_are_no_difference():
    assert input_differences(day(), day(name="Other", notes="Text")) == []


def test_a_change_in_a_few_hours_names_them():
    assert input_differences(day([100] * 6), day([100, 100, 130, 120, 100, 100])) == ["load up to +30 MW in hours 3–4"]


def test_another_fleet():
    other = day(thermal=[unit("Coal", 20, 250), unit("Gas", 30, 100)])
    assert input_differences(day(), other) == [
        "unit Oil left out",
        "unit Gas added",
        "unit Coal: maximum output 200 → 250 MW",
    ]


@pytest.mark.parametrize("table", REGISTRY)
def test_no_changed_number_goes_unsaid(table):
    before = parse_scenario(worked_day.scenario_data())
    before = before if getattr(before, table) else every_table()
    row, *rest = getattr(before, table)
    for spec in field_specs(type(row)):
        value = getattr(row, spec.key)
        if spec.shape not in ("text", "choice", "rows", "yes_no", "names"):
            changed = [hour + 1 for hour in value] if isinstance(value, list) else (value or 0) + 1
            after = before.model_copy(update={table: [row.model_copy(update={spec.key: changed}), *rest]})
            assert input_differences(before, after), spec.key


def test_the_starting_state_of_a_unit_that_is_out_makes_no_difference():
    before, after = (day(thermal=[unit("Coal", 20, 200, status="unavailable", initial_h=h)]) for h in (-1, -25))
    assert input_differences(before, after) == []


def test_no_changed_number_of_the_day_itself_goes_unsaid():
    for spec in field_specs(Scenario):
        if spec.shape == "number":
            assert input_differences(day(), day(**{spec.key: 7})), spec.key


@pytest.mark.parametrize(
    ("adjustments", "words"),
    [
        (Adjustments(sliders={"fuel_price:Gas": 20}), "fuel Gas: fuel price +20%"),
        (Adjustments(sliders={"co2_price": 25}), "CO₂ price 10 → 25"),
        (Adjustments(sliders={"store_mwh:Battery": 80}), "store Battery: capacity 40 → 80 MWh"),
        (Adjustments(sliders={"limit:Gas supply": -10}), "limit Gas supply: maximum total 4,000 → 3,600"),
        (Adjustments(sliders={"inflow": 100}), "inflow +100%"),
        (Adjustments(trips=[Trip(unit="Oil", from_hour=2)]), "unit Oil out in hours 2–3"),
    ],
)
def test_a_change_to_a_later_table_reads_as_one_phrase(adjustments, words):
    assert input_differences(every_table(), apply(every_table(), adjustments)) == [words]
