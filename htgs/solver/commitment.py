"""Rows of on/off bits: made to keep the minimum times, and what their starts and stops cost and allow.

Each function takes bits as (..., hour), and `unit`, which says whose each row is and broadcasts against (...).
"""

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, earlier
from htgs.solver.units import Units


def decode(units: Units, raw: Bools, unit: Ints) -> Bools:
    """The paper's Rules A to D: follow the bits, except while a minimum time (5, 6) holds the unit as it is."""
    wanted = np.moveaxis((raw | units.forced_on[unit]) & ~units.forced_off[unit], -1, 0).copy()
    state = np.broadcast_to(units.initially_on[unit], raw.shape[:-1])
    free_from = np.broadcast_to(units.held_h[unit], raw.shape[:-1])  # Rule A
    up_h, down_h = units.min_up_h[unit], units.min_down_h[unit]
    for hour in range(units.hours):
        switches = (wanted[hour] != state) & (free_from <= hour)  # Rule B
        wanted[hour] = state = state ^ switches
        free_from = np.where(switches, np.where(state, up_h, down_h) + hour, free_from)  # Rules C and D
    return np.ascontiguousarray(np.moveaxis(wanted, 0, -1))


def switching_cost(units: Units, on: Bools, unit: Ints) -> Floats:
    """(..., hour): the cost of the start or the stop in each hour (1)."""
    whose = np.broadcast_to(unit, on.shape[:-1]).ravel()
    rows = on.reshape(-1, units.hours)
    row, hour = np.nonzero(rows != earlier(rows, units.initially_on[whose]))
    switching = whose[row]
    follows_a_switch = np.diff(row, prepend=-1) == 0
    spell_h = np.where(follows_a_switch, np.diff(hour, prepend=0), hour + units.initial_off_h[switching])
    cost = np.zeros(rows.shape)
    cost[row, hour] = np.where(rows[row, hour], units.start_cost(spell_h, switching), units.stop_cost[switching])
    return cost.reshape(on.shape)


def output_limits(units: Units, on: Bools, unit: Ints) -> tuple[Floats, Floats]:
    """(..., hour): the least and the most MW that the ramps (4) from a start, a stop or the day before allow."""
    hour, far = np.arange(units.hours), 10**9
    whose = np.asarray(unit)[..., None]
    last_off = np.maximum.accumulate(np.where(on, np.where(units.initially_on[whose], -far, -1), hour), axis=-1)
    next_off = np.minimum.accumulate(np.where(on, far, hour)[..., ::-1], axis=-1)[..., ::-1]
    rise, fall = units.ramp_up_mw[whose], units.ramp_down_mw[whose]
    since_yesterday = last_off == -far
    climb = np.where(
        since_yesterday,
        units.initial_mw[whose] + rise * (hour + 1),
        units.start_mw[whose] + rise * (hour - last_off - 1),
    )
    descent = np.where(next_off == far, np.inf, units.stop_mw[whose] + fall * (next_off - hour - 1))
    most = np.fmin(np.minimum(units.max_mw[whose], descent), climb)
    least = np.fmax(units.min_mw[whose], np.where(since_yesterday, units.initial_mw[whose] - fall * (hour + 1), np.nan))
    return least * on, np.maximum(most, least) * on
