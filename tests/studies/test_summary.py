import pytest

from htgs.schedule import Schedule
from htgs.studies.summary import hourly, summarise
from tests.worked_day import COAL_FUEL, COST, OIL_FUEL, scenario, schedule


def test_the_cost_is_split_by_cause_and_by_fuel():
    summary = summarise(scenario(), schedule())
    assert (summary.fuel_cost, summary.start_cost, summary.stop_cost) == pytest.approx((COAL_FUEL + OIL_FUEL, 50, 7))
    assert sum(fuel.total_cost for fuel in summary.fuels.values()) == pytest.approx(COST)
    assert (summary.fuels["oil"].energy_mwh, summary.fuels["oil"].starts) == (50, 1)
    assert summary.cost_per_mwh == pytest.approx(COST / 694.72)


def test_water_curtailment_and_reserve():
    summary = summarise(scenario(), schedule())
    assert (summary.independent_mwh, summary.river_mwh) == pytest.approx((0, 79.72))
    assert (summary.generated_mwh, summary.pumped_mwh) == (15, 20)
    assert (summary.spill_1000m3, summary.curtailed_mwh) == (18, 10)
    assert (summary.least_reserve_margin_mw, summary.least_reserve_hour) == (33, 4)


def test_the_groups_add_up_to_the_load():
    output = hourly(scenario(), schedule())
    supply = [output.thermal_total, output.prescheduled["solar"], output.independent, output.rivers, output.generating]
    net = [sum(hour) - pumping for *hour, pumping in zip(*supply, output.pumping, strict=True)]
    assert net == pytest.approx(scenario().load_mw)


def test_a_day_that_cannot_be_served_has_no_figures():
    with pytest.raises(ValueError, match="cannot be served"):
        summarise(scenario(), Schedule(status="infeasible"))
