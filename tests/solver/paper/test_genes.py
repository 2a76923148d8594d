"""Any chromosome decodes to a schedule that keeps the minimum times and the water balance. The audit is the judge."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from htgs.audit import audit
from htgs.scenario import parse_scenario
from htgs.schedule import Schedule
from htgs.solver.commitment import decode
from htgs.solver.paper.river import River
from htgs.solver.paper.storage import Storage
from htgs.solver.plants import Plants
from htgs.solver.units import Units
from tests.support import example

POPULATION = 6
SYSTEM_RULES = {"balance", "reserve", "cost"}
seeds = st.integers(0, 2**32 - 1)


def chromosomes(shape, seed):
    """From all zeros to all ones."""
    density = np.linspace(0, 1, POPULATION).reshape(-1, *[1] * len(shape))
    return np.random.default_rng(seed).random((POPULATION, *shape)) < density


def plant(name, most_volume=360, initial=180, **fields):
    return {
        "name": name,
        "max_mw": 100,
        "max_discharge_m3s": 32,
        "min_volume_1000m3": 0,
        "max_volume_1000m3": most_volume,
        "initial_volume_1000m3": initial,
        "curves": [{"volume_1000m3": 0, "alpha": 0, "beta": 1, "gamma": 0}],
    } | fields


def day_with(hours, **tables):
    return parse_scenario({"load_mw": [100] * hours, **tables})


def decoder_of(day):
    plants = Plants(day)
    return Storage(plants, 0) if day.pumped_storage else River(plants, range(plants.count))


def decoded(day, *rows):
    """The flows of one chromosome, written as a string of genes for each plant."""
    return decoder_of(day).decode(np.array([[[list(gene) for gene in row.split()] for row in rows]]) == "1")


def rules_broken(day, seed):
    plants, decoder = Plants(day), decoder_of(day)
    flows = decoder.decode(chromosomes(decoder.shape, seed))
    broken = set()
    for one in range(POPULATION):
        series = {key: getattr(flows, key)[one] for key in ("discharge_m3s", "spill_m3s", "pumps", "mw")}
        series["volume_1000m3"] = plants.volume_at(flows.stored[one])
        rows = {row.name: {key: series[key][at].tolist() for key in series} for at, row in enumerate(plants.rows)}
        report = audit(day, Schedule.model_validate({"pumped_storage" if day.pumped_storage else "hydro": rows}))
        assert flows.reserve_mw[one].sum(axis=0) == pytest.approx(report.reserve_held_mw, abs=1e-6)
        own = {violation.rule for violation in report.violations} - SYSTEM_RULES
        assert flows.fault_mwh[one].any() or not own & {"volume", "final volume"}
        broken |= own
    return broken


@st.composite
def rivers(draw, strict):
    """Rivers that join, with floods and plants that store nothing. A `strict` one may have no feasible schedule."""
    hours, count = draw(st.integers(1, 12)), draw(st.integers(1, 4))
    rows = []
    for at in range(count):
        size = draw(st.sampled_from([0, 100, 5000]))
        fields = {
            "inflow_m3s": draw(st.lists(st.integers(0, 60), min_size=hours, max_size=hours)),
            "min_mw": draw(st.integers(0, 15)),
            "downstream": str(draw(st.integers(at + 1, count - 1))) if at < count - 1 else None,
            "travel_h": draw(st.integers(0, 4)),
            "prior_release_m3s": draw(st.integers(0, 20)),
            "curves": [
                {"volume_1000m3": 0, "alpha": -0.01, "beta": 2, "gamma": -1},
                {"volume_1000m3": 5000, "alpha": -0.01, "beta": 2, "gamma": draw(st.sampled_from([-1, -0.9]))},
            ],
        }
        if strict:
            fields |= {"must_run": draw(st.booleans()), "max_spill_m3s": draw(st.sampled_from([0, 10, None]))}
            fields["final_volume_1000m3"] = size * draw(st.floats(0, 1))
        rows.append(plant(str(at), size, size * draw(st.floats(0, 1)), **fields))
    return day_with(hours, hydro=rows)


@st.composite
def storage_plants(draw):
    fields = {"units": draw(st.integers(0, 7)), "pump_mw": 10, "pump_m3s": draw(st.integers(0, 12))}
    fields |= {"reservoir": draw(st.sampled_from(["upper", "lower"])), "min_mw": draw(st.integers(0, 15))}
    return day_with(draw(st.integers(1, 12)), pumped_storage=[plant("Lake", 360, draw(st.integers(0, 360)), **fields)])


@given(rivers(strict=True), seeds)
def test_any_river_chromosome_keeps_the_water_balance_and_the_turbine_limits(day, seed):
    assert rules_broken(day, seed) <= {"volume", "final volume"}


@given(rivers(strict=False), seeds)
def test_where_plants_may_rest_and_spill_any_chromosome_keeps_the_reservoir_limits_too(day, seed):
    assert rules_broken(day, seed) == set()


@given(storage_plants(), seeds)
def test_any_storage_chromosome_keeps_the_water_balance_and_the_reservoir_limits(day, seed):
    # Whole pumps cannot always land on a target that is within one pump of the brim.
    (lake,) = day.pumped_storage
    brim = lake.max_volume_1000m3 if lake.reservoir == "upper" else lake.min_volume_1000m3
    near_the_brim = abs(brim - lake.target_volume_1000m3) < 3.6 * lake.pump_m3s
    assert rules_broken(day, seed) <= ({"final volume"} if near_the_brim else set())


@given(seeds)
def test_any_chromosome_of_the_ta_chia_river_keeps_the_water_balance_and_the_turbine_limits(seed):
    day = day_with(24, hydro=example("taipower_summer").to_dict()["hydro"][2:])
    assert rules_broken(day, seed) <= {"volume", "final volume"}


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9), st.integers(-9, 9).filter(bool)), min_size=1, max_size=4),
    st.integers(1, 24),
    seeds,
)
def test_any_commitment_chromosome_keeps_the_minimum_times(times, hours, seed):
    rows = [
        {"name": str(at), "min_mw": 0, "max_mw": 1, "min_up_h": up, "min_down_h": down, "initial_h": initial}
        for at, (up, down, initial) in enumerate(times)
    ]
    day = day_with(hours, thermal=rows)
    units = Units(day)
    for on in decode(units, chromosomes((units.count, hours), seed), units.every):
        thermal = {str(at): {"on": row.tolist(), "mw": [0] * hours} for at, row in enumerate(on)}
        assert {violation.rule for violation in audit(day, Schedule(thermal=thermal)).violations} <= SYSTEM_RULES


def test_four_bits_are_sixteenths_of_the_range_and_zero_is_off():
    day = day_with(6, hydro=[plant("Dam", 9000, 4500, min_discharge_m3s=16, inflow_m3s=15)])
    assert decoded(day, "1000 0001 1111 0000 0000 0000").discharge_m3s[0, 0, :4] == pytest.approx([24, 17, 31, 0])


def test_a_plant_that_holds_back_is_made_to_use_its_water_in_the_last_hours():
    flows = decoded(day_with(4, hydro=[plant("Dam", 9000, 4500, inflow_m3s=12)]), "0000 0000 0000 0000")
    assert flows.discharge_m3s[0, 0] == pytest.approx([0, 0, 16, 32])


def test_a_flood_runs_the_turbine_in_full_and_spills_only_the_rest():
    flows = decoded(day_with(2, hydro=[plant("Dam", 360, 360, inflow_m3s=100)]), "0000 0000")
    assert (flows.discharge_m3s.tolist(), flows.spill_m3s.tolist()) == ([[[32, 32]]], [[[68, 68]]])


def test_a_plant_sends_no_more_than_the_plant_below_can_hold_or_use():
    upper = plant("Upper", 9000, 4500, inflow_m3s=7, downstream="Lower")
    day = day_with(6, hydro=[upper, plant("Lower", 36, 18, max_discharge_m3s=11)])
    flows = decoded(day, "1111 " * 6, "0000 " * 6)
    assert flows.discharge_m3s[0, 0, 0] == pytest.approx(15, abs=0.01)  # 15/16 of the room of 5 and the discharge of 11
    assert flows.spill_m3s.max() < 1e-9


def test_a_plant_sends_what_a_must_run_plant_below_needs():
    upper = plant("Upper", 9000, 4500, inflow_m3s=10, downstream="Lower")
    day = day_with(6, hydro=[upper, plant("Lower", 0, 0, must_run=True, min_discharge_m3s=5)])
    assert decoded(day, "0000 " * 6, "0000 " * 6).discharge_m3s[0, :, 0] == pytest.approx([5, 5])


@pytest.mark.parametrize(
    ("units", "genes", "pumps"),
    [
        (4, "10101 11111 10000", [2, 4, 0]),
        (2, "10111 11111 10011", [1, 2, 0]),
        (6, "1111111 1000001 0000011", [6, 1, 0]),
    ],
)
def test_while_pumping_each_one_is_a_pump(units, genes, pumps):
    day = day_with(3, pumped_storage=[plant("Lake", units=units, pump_mw=10, pump_m3s=1)])
    assert decoded(day, genes).mw[0, 0].tolist() == [-10 * count for count in pumps]


def test_storage_that_generated_is_made_to_pump_the_water_back():
    day = day_with(3, pumped_storage=[plant("Lake", units=4, pump_mw=10, pump_m3s=4)])
    flows = decoded(day, "01111 01111 01111")
    assert (flows.mw[0, 0, 0], flows.pumps[0, 0].tolist()) == (pytest.approx(30, abs=0.01), [0, 4, 4])
