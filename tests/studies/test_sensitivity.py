import pytest
from pytest import approx

from htgs.errors import InputError
from htgs.scenario.adjust import Adjustments
from htgs.studies.saving import storage_saving, without_storage
from htgs.studies.sensitivity import Sensitivity, plan_sensitivity
from htgs.studies.sensitivity_words import sensitivity_rows, sensitivity_sentence
from tests.studies.days import day, lake, run_sensitivity, unit

UNITS = "storage_units:Lake"


@pytest.fixture
def two_pumps():
    """The first pump's 74 MWh all displace oil, for $1,700. Oil has only 56 MWh left for the second's."""
    return day([0, 330], pumped_storage=[lake(units=2, max_mw=148, max_discharge_m3s=200)])


def test_the_saving_for_none_to_all_units(two_pumps):
    sensitivity = run_sensitivity(plan_sensitivity(two_pumps, Adjustments(), UNITS))
    assert [point.shown for point in sensitivity.points] == ["0 units", "1 unit", "2 units"]
    assert [point.saving for point in sensitivity.points] == approx([0, 1700, 1700 + 56 * 50 + 18 * 20 - 2000])
    assert sensitivity_sentence(sensitivity) == (
        "The day costs $10,500 at 0 units and $7,640 at 2 units. "
        "Going from 0 to 1 unit saves $1,700, and from 1 to 2 units saves $1,160."
    )
    assert [row[2] for row in sensitivity_rows(sensitivity)] == ["Against this run", "+$2,860", "+$1,160", "this run"]
    assert Sensitivity.from_dict(sensitivity.to_dict()) == sensitivity


def test_no_day_is_solved_twice(two_pumps):
    afresh = plan_sensitivity(two_pumps, Adjustments(), UNITS).scenarios
    assert len(afresh) == 3
    assert afresh.count(without_storage(two_pumps)) == 1
    remaining = plan_sensitivity(two_pumps, Adjustments(), UNITS, storage_saving(two_pumps)).scenarios
    assert [scenario.pumped_storage[0].units for scenario in remaining] == [1]


def test_the_other_adjustments_stay_and_the_run_is_among_the_positions():
    adjustments = Adjustments(sliders={"load": 3.5, "fuel:coal": 100})
    sensitivity = run_sensitivity(plan_sensitivity(day([100]), adjustments, "load"))
    costs = {point.value: point.cost for point in sensitivity.points}
    assert (min(costs), sensitivity.current, max(costs)) == (-30, 3.5, 30)
    assert costs == approx({value: 40 * (100 + value) for value in {3.5, *costs}})
    assert sensitivity_rows(sensitivity)[0] == ["Load level", "Total cost", "Against this run"]


def test_positions_that_need_storage_or_cannot_be_served_say_so():
    scenario = day([50, 480], pumped_storage=[lake()])
    sensitivity = run_sensitivity(plan_sensitivity(scenario, Adjustments(), "load"))
    points = {point.value: point for point in sensitivity.points}
    assert points[10].cost is not None
    assert points[10].finding == "Cannot be served without pumped storage: 28 MW short of supply in hour 2"
    assert points[30].cost is None
    assert points[30].finding == "Cannot be served: 50 MW short of supply in hour 2"
    assert sensitivity_sentence(sensitivity).endswith("It was not served at +20% or +30%.")
    assert [row[3] for row in sensitivity_rows(sensitivity)[-3:]] == ["Needed", "–", "–"]


def test_a_sensitivity_that_is_never_served():
    sensitivity = run_sensitivity(
        plan_sensitivity(day([900], thermal=[unit("Coal", 20, 200)]), Adjustments(), "fuel:coal")
    )
    assert sensitivity_sentence(sensitivity) == "The day was not served at any of these positions."


def test_an_unknown_slider_is_refused():
    with pytest.raises(InputError, match="no such slider"):
        plan_sensitivity(day(), Adjustments(), UNITS)


def test_priced_shortage_is_named_beside_the_costs():
    sensitivity = run_sensitivity(plan_sensitivity(day([450], unserved_price=1000), Adjustments(), "load"))
    assert sensitivity_sentence(sensitivity).endswith("at +30%, with priced shortage at +20%, +30%.")
    assert [row[3] for row in sensitivity_rows(sensitivity)[-3:]] == ["–", "$40,000", "$85,000"]
    assert sensitivity.points[-1].finding == "85 MWh of load go unserved in hour 1"
