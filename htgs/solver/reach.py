"""How much water each reservoir can hold in each hour, in any schedule that keeps the rules."""

import numpy as np

from htgs.solver.arrays import Floats, earlier
from htgs.solver.plants import Plants


def stored_range(plants: Plants) -> tuple[Floats, Floats]:
    """(plant, hour): limits at each hour's end, from what can flow in and out before and after it."""
    hours = plants.hours
    low, high = np.empty((2, plants.count, hours))
    most_in = plants.inflow_m3s + plants.available_pumps * plants.pump_m3s[:, None]
    most_in_so_far = most_in.cumsum(axis=1)
    least_out = plants.min_discharge_m3s[:, None] * plants.forced_on
    most_out = plants.max_discharge_m3s + plants.max_spill_m3s
    feeds = {above: (below, travel_h) for above, below, travel_h in plants.links}
    for plant in range(plants.count):
        floor, ceiling = plants.min_stored[plant], plants.max_stored[plant]
        best_gain, worst_gain = most_in[plant] - least_out[plant], plants.inflow_m3s[plant] - most_out[plant]
        lowest = highest = 0.0
        for hour in range(hours):
            low[plant, hour] = lowest = max(floor, lowest + worst_gain[hour])
            high[plant, hour] = highest = min(ceiling, highest + best_gain[hour])
        high[plant] = np.minimum(high[plant], most_in_so_far[plant] - least_out[plant].cumsum())
        needed = plants.final_stored[plant]
        for hour in reversed(range(hours)):
            low[plant, hour] = needed = max(low[plant, hour], needed)
            needed -= best_gain[hour]
        # The two cross only on a day that cannot be served, and the program that uses them must still be solvable.
        high[plant] = high[plant].clip(floor, ceiling)
        low[plant] = np.minimum(low[plant], high[plant])
        if plant in feeds:
            below, travel_h = feeds[plant]
            release = np.minimum(earlier(high[plant], 0) + most_in[plant] - low[plant], most_out[plant])
            release_so_far = np.minimum(most_in_so_far[plant] - low[plant], release.cumsum())
            most_in[below, travel_h:] += release[: max(hours - travel_h, 0)]
            most_in_so_far[below, travel_h:] += release_so_far[: max(hours - travel_h, 0)]
    return low, high
