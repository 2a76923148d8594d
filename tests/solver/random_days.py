"""Small seeded days that mix every rule of the model. About two in three can be served."""

import numpy as np

from htgs.scenario import parse_scenario


def random_day(seed, *, curved=True):
    """Without `curved`, costs and turbines are straight lines, so that `exact` proves the optimum."""
    rng = np.random.default_rng(seed)
    hours = int(rng.integers(1, 11))
    thermal = [_unit(rng, f"Unit {number}", curved) for number in range(rng.integers(2, 6))]
    hydro = [_hydro(rng, f"Dam {number}", hours, curved) for number in range(rng.integers(0, 4))]
    for number, plant in enumerate(hydro[:-1]):
        if rng.random() < 0.7:
            below = hydro[rng.integers(number + 1, len(hydro))]["name"]
            plant |= {"downstream": below, "travel_h": int(rng.integers(0, 3))}
    capacity = sum(unit["max_mw"] for unit in thermal)
    load = capacity * (0.5 + rng.uniform(-0.13, 0.13, hours).cumsum()).clip(0.25, 0.9)
    solar = {"name": "Sun", "kind": "solar", "mw": (rng.random(hours) * load / 2).tolist(), "min_mw": 0}
    return parse_scenario(
        {
            "name": f"Random day {seed}",
            "load_mw": load.tolist(),
            "loss_fraction": float(rng.choice([0, 0.03])),
            "reserve_mw": float(rng.choice([0, 0.04, 0.1]) * capacity),
            "prescheduled": [solar] * int(rng.integers(2)),
            "thermal": thermal,
            "hydro": hydro,
            "pumped_storage": [_storage(rng, curved)] * int(rng.integers(2)),
        }
    )


def _maybe(rng, chance, **fields):
    return fields if rng.random() < chance else {}


def _unit(rng, name, curved):
    most = float(rng.integers(50, 300))
    least, price, start = most * rng.choice([0, 0.2, 0.4]), rng.uniform(10, 60), rng.uniform(0, 10) * most
    initial_h = int(rng.choice([-6, -1, 1, 3, 9]))
    costs = {"cost_fixed": rng.uniform(0, 5) * most, "cost_linear": price, "cost_quadratic": curved * price / most / 5}
    if rng.random() < 0.25:
        points = ((least, 1), ((least + most) / 2, 1), (most, 1.15))
        costs = {"cost_points": [{"mw": mw, "cost": 100 + mw * price * dearer} for mw, dearer in points]}
    return {
        **{"name": name, "min_mw": least, "max_mw": most, "initial_h": initial_h, "start_cost": start, **costs},
        **_maybe(rng, 0.6, min_up_h=int(rng.integers(1, 5)), min_down_h=int(rng.integers(1, 4))),
        **_maybe(rng, 0.5, ramp_up_mw=most * rng.uniform(0.15, 0.6), ramp_down_mw=most * rng.uniform(0.15, 0.6)),
        **_maybe(rng, 0.2, start_mw=rng.uniform(least, most), stop_mw=rng.uniform(least, most)),
        **_maybe(rng, 0.5 * (initial_h > 0), initial_mw=rng.uniform(least, most)),
        **_maybe(rng, 0.3, warm_after_h=2, warm_start_cost=1.5 * start, cold_after_h=4, cold_start_cost=3 * start),
        **_maybe(rng, 0.2, stop_cost=start / 3),
        **_maybe(rng, 0.4, max_reserve_mw=most * rng.uniform(0, 0.4)),
        **_maybe(rng, 0.1 * (initial_h > 0), status="must_run"),
    }


def _plant(rng, name, curved):
    flow, mw_per_m3s = rng.uniform(20, 100), rng.uniform(0.4, 1.2)
    room = 3.6 * flow * rng.choice([1, 3, 20])
    bend, heads = -curved * 0.15 * mw_per_m3s / flow, (1 - 0.1 * curved, 1)
    return {
        "name": name,
        "min_mw": flow * mw_per_m3s * rng.choice([0, 0.2, 0.4]),
        "max_mw": flow * mw_per_m3s * rng.choice([0.75, 1]),
        "max_discharge_m3s": flow,
        "min_volume_1000m3": 100,
        "max_volume_1000m3": 100 + room,
        "initial_volume_1000m3": 100 + room * rng.choice([0, 0.3, 0.6, 1]),
        "curves": [
            {"volume_1000m3": volume, "alpha": bend * head, "beta": mw_per_m3s * head, "gamma": 0}
            for volume, head in zip((100, 100 + room), heads, strict=True)
        ],
        **_maybe(rng, 0.3, max_reserve_mw=rng.uniform(0, 20)),
    }


def _hydro(rng, name, hours, curved):
    plant = _plant(rng, name, curved)
    inflow = plant["max_discharge_m3s"] * rng.choice([0.2, 0.6, 1.6]) * rng.random(hours)
    return plant | {"inflow_m3s": inflow.tolist()} | _maybe(rng, 0.1, must_run=True) | _maybe(rng, 0.1, max_spill_m3s=0)


def _storage(rng, curved):
    plant, pumps = _plant(rng, "Lake", curved), int(rng.integers(1, 4))
    pump_m3s = 0.8 * plant["max_discharge_m3s"] / pumps
    pump_mw = pump_m3s * plant["curves"][-1]["beta"] * rng.uniform(1.1, 1.4)
    return plant | {"units": pumps, "pump_mw": pump_mw, "pump_m3s": pump_m3s} | _maybe(rng, 0.5, reservoir="lower")
