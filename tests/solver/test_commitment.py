"""Minimum times, switching costs and the limits near a switch."""

from itertools import groupby

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from htgs.solver.commitment import decode, switching_cost
from htgs.solver.paper.costing import output_limits
from htgs.solver.units import Units
from tests.solver.random_days import random_day
from tests.studies.days import day, unit


def one_unit(hours, outages=(), **fields):
    return Units(day([100] * hours, thermal=[unit("Coal", 20, 100, **fields)], outages=list(outages)))


@given(st.integers(0, 10_000))
def test_any_bits_decode_to_spells_that_keep_the_minimum_times(seed):
    units = Units(random_day(seed))
    on = decode(units, np.random.default_rng(seed).random((units.count, units.hours)) < 0.5, units.every)
    assert (decode(units, on, units.every) == on).all()
    for row, bits in zip(units.rows, on, strict=True):
        history = [row.initial_h > 0] * abs(row.initial_h) + bits.tolist()
        spells = [(state, len(list(hours))) for state, hours in groupby(history)]
        assert all(hours >= (row.min_up_h if state else row.min_down_h) for state, hours in spells[:-1])


def test_a_start_costs_by_the_hours_off_and_those_before_the_day_count():
    tiers = {"start_cost": 1, "warm_after_h": 2, "warm_start_cost": 20, "cold_after_h": 3, "cold_start_cost": 300}
    units = one_unit(9, initial_h=-2, stop_cost=5, **tiers)
    on = np.array([[0, 1, 0, 1, 0, 0, 1, 1, 1]], dtype=bool)
    assert switching_cost(units, on, units.every).tolist() == [[0, 300, 5, 1, 5, 0, 20, 0, 0]]


def test_an_outage_cuts_the_minimum_up_time_and_its_stop_is_free():
    trip = {"name": "Trip", "unit": "Coal", "from_hour": 2, "to_hour": 2}
    units = one_unit(6, [trip], initial_h=1, min_up_h=6, min_down_h=3, stop_cost=5, start_cost=70)
    on = decode(units, np.ones((1, 6), dtype=bool), units.every)
    assert on.tolist() == [[1, 0, 0, 0, 1, 1]]
    assert switching_cost(units, on, units.every).tolist() == [[0, 0, 0, 0, 70, 0]]


def test_a_unit_with_no_initial_state_begins_for_nothing_or_starts_cold():
    units = one_unit(3, initial_h=None, start_cost=1, cold_after_h=50, cold_start_cost=300, stop_cost=5)
    on = np.array([[[1, 1, 0]], [[0, 1, 1]]], dtype=bool)
    assert switching_cost(units, on, units.every).tolist() == [[[0, 0, 5]], [[0, 300, 0]]]


def test_ramps_limit_the_hours_near_a_start_a_stop_and_the_day_before():
    units = one_unit(8, min_mw=10, initial_mw=60, ramp_up_mw=20, ramp_down_mw=30)
    least, most = output_limits(units, np.array([[1, 1, 1, 1, 0, 1, 1, 1]], dtype=bool))
    assert least.tolist() == [[30, 10, 10, 10, 0, 10, 10, 10]]
    assert most.tolist() == [[80, 90, 60, 30, 0, 20, 40, 60]]
