import pytest
from pytest import approx

from htgs.audit import audit
from htgs.schedule import Schedule
from htgs.studies.summary import HourlyOutput, RunSummary, shortage_sentence
from tests import worked_today
from tests.worked_day import COAL_FUEL, COST, OIL_FUEL, scenario, schedule


def test_the_cost_is_split_by_cause_and_by_fuel():
    summary = RunSummary(scenario(), schedule())
    assert summary.costs == pytest.approx({"Coal": COAL_FUEL, "Oil": OIL_FUEL, "Starts and stops": 50 + 7})
    assert [(line.label, line.amount) for line in summary.cost_lines[2:]] == [("Starts", 50), ("Stops", 7)]
    assert sum(summary.costs.values()) == pytest.approx(COST)
    assert (summary.mwh_by_fuel["Oil"], summary.starts) == (50, 1)
    assert summary.cost_per_mwh == pytest.approx(COST / 694.72)


def test_water_curtailment_and_reserve():
    summary = RunSummary(scenario(), schedule())
    assert (sum(summary.output.independent), sum(summary.output.rivers)) == pytest.approx((0, 79.72))
    assert (sum(summary.output.generating), sum(summary.output.pumping)) == (15, 20)
    assert (summary.spill_1000m3, summary.curtailed_mwh) == (18, 10)
    assert (summary.min_reserve_surplus_mw, summary.min_reserve_hour) == (33, 4)


def test_the_groups_add_up_to_the_load():
    output = HourlyOutput(scenario(), schedule())
    supply = [output.thermal_total, output.prescheduled["solar"], output.independent, output.rivers, output.generating]
    net = [sum(hour) - pumping for *hour, pumping in zip(*supply, output.pumping, strict=True)]
    assert net == pytest.approx(scenario().load_mw)


def test_a_day_that_cannot_be_served_has_no_figures():
    with pytest.raises(ValueError, match="cannot be served"):
        RunSummary(scenario(), Schedule(status="infeasible"))


def test_the_figures_of_a_day_with_every_table():
    day, result = worked_today.scenario(), worked_today.schedule()
    summary, output = RunSummary(day, result), HourlyOutput(day, result)
    lines = {line.label: line.amount for line in summary.cost_lines}
    assert sum(lines.values()) == approx(worked_today.COST)
    assert (lines["Gas"], lines["Coal"], lines["Unserved load"], lines["Trade"]) == (2360, 2000, 3000, -550)
    assert (summary.unserved_mwh, summary.reserve_short_mwh, summary.co2_t) == approx((3, 4, worked_today.CO2_T))
    assert output.taking == {"pumped_storage": [10, 0, 0, 0], "battery": [20, 0, 0, 0], "trade": [0, 0, 0, 10]}
    for t, load in enumerate(day.load_mw):
        given, taken = (sum(mw[t] for mw in flows.values()) for flows in (output.giving, output.taking))
        assert given - taken + output.unserved[t] == load
    assert shortage_sentence(day, audit(day, result)) == (
        "3 MWh of load go unserved in hour 3 and reserve is 4 MW short in hour 3; "
        "that is priced at $3,400, within a total cost of $10,571."
    )


def test_a_limit_says_whether_it_binds_and_what_one_more_unit_is_worth():
    day = worked_today.scenario(Carbon={"max_hourly": 200})
    assert [limit.sentence for limit in RunSummary(day, worked_today.schedule()).limits] == [
        "Gas supply is at its maximum of 450 GJ. Allowing one GJ more would save $2.50.",
        "Carbon does not bind: it comes to 325 t.",
        "North is at its minimum of 70 MWh and its hourly minimum in hour 1.",
    ]
