"""Rows of on/off bits: made to keep the minimum up and down times, and where they start and stop, at what cost.

Each function takes bits as (..., hour), and `unit`, which says whose each row is and broadcasts against (...).
"""

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, earlier
from htgs.solver.units import Units


def decode(units: Units, raw: Bools, unit: Ints) -> Bools:
    """The paper's Rules A to D: follow the bits, except while a minimum time (T3, T4) holds the unit as it is."""
    bits = (raw | units.forced_on[unit]) & ~units.forced_off[unit]
    wanted, out = np.moveaxis(bits, -1, 0).copy(), np.moveaxis(units.out[unit], -1, 0)
    state = _on_before(units, bits, unit)
    free_from = np.broadcast_to(units.held_h[unit], raw.shape[:-1])  # Rule A
    up_h, down_h = units.min_up_h[unit], units.min_down_h[unit]
    for hour, outages in enumerate(units.out.any(axis=0)):
        free = (free_from <= hour) | out[hour] if outages else free_from <= hour
        switches = (wanted[hour] != state) & free  # Rule B
        wanted[hour] = state = state ^ switches
        free_from = np.where(switches, np.where(state, up_h, down_h) + hour, free_from)  # Rules C and D
    return np.ascontiguousarray(np.moveaxis(wanted, 0, -1))


def _on_before(units: Units, on: Bools, unit: Ints) -> Bools:
    """A unit with no initial state was as it is in hour 1."""
    return np.where(units.state_known[unit], units.initially_on[unit], on[..., 0])


def starts_and_stops(units: Units, on: Bools, unit: Ints) -> tuple[Bools, Bools]:
    """(..., hour) each. A stop is in the first hour off, and one that an outage forces is left out."""
    before = earlier(on, _on_before(units, on, unit))
    return on & ~before, before & ~on & ~units.out[unit]


def switching_cost(units: Units, on: Bools, unit: Ints) -> Floats:
    """(..., hour): the cost of the start or the stop in each hour (C2)."""
    whose = np.broadcast_to(unit, on.shape[:-1]).ravel()
    rows = on.reshape(-1, units.hours)
    row, hour = np.nonzero(rows != earlier(rows, _on_before(units, rows, whose)))
    switching = whose[row]
    follows_a_switch = np.diff(row, prepend=-1) == 0
    spell_h = np.where(follows_a_switch, np.diff(hour, prepend=0), hour + units.initial_off_h[switching])
    stop_cost = units.stop_cost[switching] * ~units.out[switching, hour]
    cost = np.zeros(rows.shape)
    cost[row, hour] = np.where(rows[row, hour], units.start_cost(spell_h, switching), stop_cost)
    return cost.reshape(on.shape)
