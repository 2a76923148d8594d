"""Small seeded days that mix every rule of the model. About two in three can be served."""

import numpy as np

from htgs.scenario import parse_scenario


def random_day(seed, *, curved=True, today=False):
    """Without `curved`, costs and turbines are straight lines, so that `exact` proves the optimum.

    With `today` the same day also draws the rules that the paper lacks.
    """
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
    data = {
        "name": f"Random day {seed}",
        "load_mw": load.tolist(),
        "loss_fraction": float(rng.choice([0, 0.03])),
        "reserve_mw": float(rng.choice([0, 0.04, 0.1]) * capacity),
        "prescheduled": [solar] * int(rng.integers(2)),
        "thermal": thermal,
        "hydro": hydro,
        "pumped_storage": [_storage(rng, curved)] * int(rng.integers(2)),
    }
    return parse_scenario(_with_later_rules(rng, data) if today else data)


def _with_later_rules(rng, data):
    hours, thermal, plants = len(data["load_mw"]), data["thermal"], data["hydro"] + data["pumped_storage"]
    fuels = [
        {"name": name, "unit": "GJ", "price": _hourly(rng, hours, 1, 4), "co2_t_per_unit": rng.uniform(0, 0.1)}
        for name in ("Gas", "Coal")
    ]
    for unit in thermal:
        burn = {"fuel": str(rng.choice(["Gas", "Coal"])), "heat_rate": rng.uniform(5, 12)}
        unit |= _maybe(rng, 0.7, **burn, **_maybe(rng, 0.5, no_load_fuel=unit["max_mw"] * rng.random()))
        unit |= _maybe(rng, 0.3, co2_t_per_mwh=rng.random())
        if rng.random() < 0.25:
            unit |= {"initial_h": None, "initial_mw": None}
    for plant in plants:
        if rng.random() < 0.3:
            del plant["curves"]
    for plant in data["hydro"]:
        plant |= _maybe(rng, 0.3, min_release_m3s=[flow * rng.random() for flow in plant["inflow_m3s"]])
    stores = [_store(rng, f"Store {number}", hours) for number in range(rng.integers(0, 3))]
    able = thermal + plants + stores
    return data | {
        "fuels": fuels,
        "energy_storage": stores,
        "trade": [_link(rng, f"Link {number}", hours) for number in range(rng.integers(0, 3))],
        "outages": [
            _outage(rng, f"Outage {n}", able[rng.integers(len(able))], hours) for n in range(rng.integers(0, 4))
        ],
        "limits": [_limit(rng, f"Limit {number}", thermal, hours) for number in range(rng.integers(0, 3))],
        **_maybe(rng, 0.4, co2_price=rng.uniform(5, 60)),
        **_maybe(rng, 0.5, unserved_price=rng.choice([90.0, 1000.0])),
        **_maybe(rng, 0.5, reserve_shortage_price=rng.choice([15.0, 300.0])),
        **_maybe(rng, 0.5, reserve_minutes=int(rng.choice([0, 30, 120]))),
    }


def _hourly(rng, hours, low, high):
    return rng.uniform(low, high, hours).tolist() if rng.random() < 0.5 else rng.uniform(low, high)


def _store(rng, name, hours):
    mw, kind = rng.uniform(10, 80), str(rng.choice(["battery", "hydro", "pumped_storage"]))
    capacity = mw * rng.choice([0.5, 2, 6])
    return {
        **{"name": name, "kind": kind, "max_mw": mw, "capacity_mwh": capacity, "efficiency": rng.uniform(0.7, 0.95)},
        **_maybe(rng, 0.4, charge_mw=mw * rng.random()),
        **_maybe(rng, 0.3, min_mwh=0.1 * capacity),
        **_maybe(rng, 0.5, initial_mwh=capacity * rng.choice([0.1, 0.4, 1])),
        **_maybe(rng, 0.3, final_mwh=capacity * rng.uniform(0.1, 0.5)),
        **_maybe(rng, 0.2 + 0.8 * (kind == "hydro"), inflow_mw=_hourly(rng, hours, mw / 10, mw / 2)),
        **_maybe(rng, 0.5 * (kind == "hydro"), min_mw=(mw / 10 * (rng.random(hours) < 0.7)).tolist()),
        **_maybe(rng, 0.3, cost_per_mwh=rng.uniform(0, 10)),
        **_maybe(rng, 0.4, max_reserve_mw=mw * rng.uniform(0, 1.5)),
    }


def _link(rng, name, hours):
    limits = _maybe(rng, 0.8, buy_mw=_hourly(rng, hours, 0, 60)) | _maybe(rng, 0.6, sell_mw=_hourly(rng, hours, 0, 60))
    return {"name": name, "price": _hourly(rng, hours, -30, 120), **limits}


def _outage(rng, name, plant, hours):
    first, last = sorted(rng.integers(1, hours + 1, 2).tolist())
    left = _maybe(rng, 0.5, available_mw=plant["max_mw"] * rng.random())
    return {"name": name, "unit": plant["name"], "from_hour": first, **_maybe(rng, 0.8, to_hour=last), **left}


def _limit(rng, name, thermal, hours):
    unit = thermal[rng.integers(len(thermal))]
    burns = unit.get("fuel") and rng.random() < 0.7
    measure = str(rng.choice(["fuel", "co2_t"])) if burns else "mwh"
    members = [unit["fuel"]] if burns else [unit["name"]] * (rng.random() < 0.8)
    group = [other for other in thermal if not members or members[0] in (other["name"], other.get("fuel"))]
    size = sum(other["max_mw"] for other in group) * {"mwh": 1, "fuel": 8, "co2_t": 0.5}[measure]
    high, low = rng.uniform(0.4, 0.9) * size, rng.uniform(0, 0.3) * size * (measure != "co2_t")
    sides = {"max_total": high * hours, "min_total": low * hours, "max_hourly": 1.1 * high, "min_hourly": low / 2}
    chosen = rng.choice(list(sides), rng.integers(1, 3), replace=False).tolist()
    return {"name": name, "members": members, "measure": measure} | {key: sides[key] for key in chosen}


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
