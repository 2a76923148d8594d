import pytest

from htgs.errors import InputError
from htgs.scenario import parse_scenario
from htgs.scenario.adjust import Adjustments, Trip, apply, describe, parse_adjustments
from htgs.scenario.sliders import sliders_for
from htgs.scenario.storage import round_trip_efficiency
from tests.studies.days import every_table
from tests.support import example, small
from tests.worked_day import scenario

DAYS = {
    "worked": scenario(),
    "taipower": example("taipower_solar"),
    "water only": small("water_only"),
    "clock change": small("clock_change"),
    "every table": every_table(),
    "no load": parse_scenario({"load_mw": [0]}),
}
each_day = pytest.mark.parametrize("day", DAYS.values(), ids=DAYS)


def slid(day, sliders):
    return apply(day, parse_adjustments({"sliders": sliders}, day))


def test_the_taipower_day_has_every_slider():
    assert [slider.key for slider in sliders_for(example("taipower_summer"))] == [
        *("load", "reserve", "inflow", "solar"),
        *("fuel:coal", "fuel:oil", "fuel:gas_turbine", "fuel:combined_cycle"),
        *("storage_units:Ming-Hu", "efficiency:Ming-Hu"),
    ]


@each_day
def test_sliders_at_their_defaults_change_nothing(day):
    defaults = {slider.key: slider.default for slider in sliders_for(day)}
    assert parse_adjustments({"sliders": defaults}, day) == Adjustments()
    assert apply(day, Adjustments(sliders=defaults)) == day


@each_day
@pytest.mark.parametrize("end", ["min", "max"])
def test_the_ends_alone_and_together_give_valid_scenarios(day, end):
    ends = {slider.key: getattr(slider, end) for slider in sliders_for(day)}
    for sliders in [ends, *({key: value} for key, value in ends.items())]:
        adjusted = slid(day, sliders)
        assert parse_scenario(adjusted.to_dict()) == adjusted


@each_day
def test_a_sensitivity_spans_the_range_and_holds_the_default(day):
    for slider in sliders_for(day):
        positions = slider.positions(7)
        assert (positions[0], positions[-1]) == (slider.min, slider.max)
        assert slider.default in positions
        assert len(positions) <= 8


def test_load_and_inflow_move_by_their_share():
    day = slid(scenario(), {"load": 10, "inflow": -50})
    assert day.load_mw[:2] == pytest.approx([130.9, 248.6])
    assert (day.hydro[0].inflow_m3s, day.hydro[0].prior_release_m3s) == (5, 4)


def test_an_hourly_reserve_keeps_its_shape():
    assert slid(scenario(reserve_mw=[10, 20, 40, 0]), {"reserve": 60}).reserve_mw == [15, 30, 60, 0]


def test_a_fuel_price_moves_only_the_running_cost_of_its_own_units():
    coal, oil, _ = slid(scenario(), {"fuel:oil": 50}).thermal
    assert coal == scenario().thermal[0]
    assert ([point.cost for point in oil.cost_points], oil.start_cost) == ([750, 1350, 5850], 5)
    coal = slid(scenario(), {"fuel:coal": 100}).thermal[0]
    assert (coal.cost_fixed, coal.cost_linear, coal.cost_quadratic) == (200, 20, 0.02)


def test_a_price_rise_does_not_enlarge_a_rounding_bend_into_a_fault():
    bent = [{"mw": 10, "cost": 100}, {"mw": 45, "cost": 450.009}, {"mw": 80, "cost": 800}]
    dear = slid(scenario(Oil={"cost_points": bent}), {"fuel:oil": 150})
    assert [point.cost for point in parse_scenario(dear.to_dict()).thermal[1].cost_points] == [250, 2000]


def test_added_solar_follows_the_scenario_or_says_that_its_shape_is_assumed():
    own = slid(scenario(), {"solar": 50}).prescheduled[-1]
    assert (own.mw, own.min_mw) == ([0, 50, 50, 0], 0)
    assumed = slid(example("taipower_summer"), {"solar": 1000}).prescheduled[-1]
    assert "assumed" in assumed.name
    assert (max(assumed.mw), sum(assumed.mw[:6]), sum(assumed.mw[18:])) == (1000, 0, 0)


def test_solar_added_to_an_adjusted_copy_gets_a_name_of_its_own():
    twice = slid(slid(scenario(), {"solar": 5}), {"solar": 5})
    assert [source.name for source in twice.prescheduled] == ["Sun", "Added solar", "Added solar 2"]


def test_storage_units_take_their_share_of_the_turbines():
    day = example("taipower_summer")
    (plant,) = slid(day, {"storage_units:Ming-Hu": 1}).pumped_storage
    assert (plant.units, plant.max_mw, plant.max_discharge_m3s, plant.pump_mw) == (1, 250, 95, 250)
    assert slid(day, {"storage_units:Ming-Hu": 0, "efficiency:Ming-Hu": 90}).pumped_storage == []


def test_the_efficiency_slider_sets_the_round_trip():
    day = example("taipower_summer")
    assert round_trip_efficiency(day.pumped_storage[0]) == pytest.approx(0.74, abs=0.005)
    assert round_trip_efficiency(slid(day, {"efficiency:Ming-Hu": 90}).pumped_storage[0]) == pytest.approx(0.9)


def test_units_go_out_and_come_back_in_a_valid_state():
    day = apply(scenario(), Adjustments(units_out=["Coal"], units_back=["Spare"]))
    assert [unit.status for unit in parse_scenario(day.to_dict()).thermal] == ["unavailable", "available", "available"]


def test_equal_what_ifs_compare_equal():
    data = {"sliders": {"load": 0}, "units_out": ["Spare", "Oil", "Oil"], "units_back": ["Coal"]}
    assert parse_adjustments(data, scenario()) == Adjustments(units_out=["Oil"])


def test_every_fault_of_an_adjustment_is_reported_at_once():
    data = {"sliders": {"load": 31, "lod": 1, "storage_units:Lake": 1.5}, "units_out": ["Gas"]}
    with pytest.raises(InputError) as caught:
        parse_adjustments(data, scenario())
    assert str(caught.value).splitlines() == [
        "Load level: must be from −30% to +30%, not 31",
        "lod: is not a slider of this scenario; did you mean load?",
        "Lake units in service: must be a whole number, not 1.5",
        'units_out: no thermal unit is named "Gas"',
    ]


@pytest.mark.parametrize("data", [None, [], {"sliders": {"load": float("nan")}}, {"sliders": {"load": None}}, {"x": 1}])
def test_malformed_adjustments_are_refused(data):
    with pytest.raises(InputError):
        parse_adjustments(data, scenario())


def test_changes_are_described_in_words():
    before = Adjustments(sliders={"load": 4, "storage_units:Lake": 1}, units_out=["Oil"])
    assert describe(scenario(), before) == ["load +4%", "Lake with 1 unit", "unit Oil out"]
    after = Adjustments(sliders={"storage_units:Lake": 1, "fuel:oil": -10})
    assert describe(scenario(), after, since=before) == [
        "load back as in the scenario",
        "oil price −10%",
        "unit Oil back in service",
    ]


def test_a_day_of_today_has_sliders_for_what_it_holds():
    assert [slider.key for slider in sliders_for(every_table())] == [
        *("load", "reserve", "inflow", "output:wind"),
        *("fuel_price:Gas", "fuel:oil", "co2_price", "trade_price:Link", "limit:Gas supply"),
        *("storage_units:Lake", "efficiency:Lake", "store_mw:Battery", "store_mwh:Battery"),
        *("store_mw:River", "store_mwh:River"),
    ]


def test_prices_limits_and_weather_move_by_their_share():
    moves = {"fuel_price:Gas": 50, "trade_price:Link": -50, "limit:Gas supply": -10, "output:wind": 100, "inflow": 100}
    day = slid(every_table(), moves | {"co2_price": 30})
    assert (day.fuels[0].price, day.trade[0].price, day.limits[0].max_total) == ([3, 3, 4.5], [-5, 20, 45], 3600)
    assert (day.prescheduled[0].mw, day.energy_storage[1].inflow_mw, day.co2_price) == ([240, 0, 20], 10, 30)


def test_a_resized_store_gains_no_free_energy():
    for mwh, levels in ((120, (20, 20)), (10, (10, 10))):
        battery = slid(every_table(), {"store_mwh:Battery": mwh, "store_mw:Battery": 10}).energy_storage[0]
        assert (battery.start_mwh, battery.target_mwh, battery.max_charge_mw) == (*levels, 10)


def test_a_trip_is_an_outage_from_the_hour_that_begins_then():
    tripped = parse_adjustments({"trips": [{"unit": "Oil", "from_hour": 3}]}, every_table())
    day = parse_scenario(apply(every_table(), tripped).to_dict())
    assert day.available_mw(day.thermal[1]) == [300, 100, 0]
    assert describe(every_table(), tripped) == ["unit Oil trips at 02:00"]
    assert str(Trip(unit="A", from_hour=15, to_hour=26, available_mw=5)) == (
        "unit A falls to 5 MW at 14:00 until 02:00 on day 2"
    )


@pytest.mark.parametrize(
    ("trip", "words"),
    [({"unit": "Nobody"}, "Nobody"), ({"from_hour": 4}, "outside the day"), ({"available_mw": 300}, "at most 300 MW")],
)
def test_an_impossible_trip_is_refused(trip, words):
    with pytest.raises(InputError, match=words):
        parse_adjustments({"trips": [{"unit": "Oil", "from_hour": 1} | trip]}, every_table())
