"""Valid scenarios with every field in play, awkward names included."""

from hypothesis import strategies as st

from htgs.scenario import parse_scenario

AWKWARD = [
    "=1+1",
    "+",
    "-",
    "@a",
    "007",
    "1,5",
    "1.000",
    "Total",
    "Peak",
    "hourly",
    "yes",
    " padded ",
    "台中",
    "a\r\nb",
]
AWKWARD += ["a; b", '"a"', '6" pipe']
AWKWARD += ["_x000D_", "#N/A", "'quoted", "COAL", "Name", "\x00\x1b", "2024-07-15", "TRUE", "<b>&amp;", "a" * 200]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=12).filter(str.strip)
amounts = st.floats(0, 1e9) | st.integers(0, 2000)
numbers = st.floats(-1e9, 1e9)
counts = st.integers(0, 30)


def rising(size):
    return st.lists(amounts, min_size=size, max_size=size, unique_by=float).map(sorted)


def hourly(hours, values=amounts):
    return values | st.lists(values, min_size=hours, max_size=hours)


def optional(**fields):
    return st.fixed_dictionaries({}, optional=fields)


@st.composite
def thermal_unit(draw, hours):
    least, limit, most = draw(rising(3))
    unit = {"min_mw": least, "max_mw": most, "initial_h": draw(st.sampled_from([-40, 1, 7]))}
    if draw(st.booleans()):
        unit["cost_points"] = [{"mw": least, "cost": draw(numbers)}, {"mw": most, "cost": draw(numbers)}]
    else:
        unit |= draw(optional(cost_fixed=numbers, cost_linear=numbers, cost_quadratic=amounts))
    for tier, after in (("warm", 3), ("cold", 9)):
        if draw(st.booleans()):
            unit |= {f"{tier}_after_h": after, f"{tier}_start_cost": draw(amounts)}
    unit |= draw(optional(heat_rate=amounts, no_load_fuel=amounts, co2_t_per_mwh=amounts))
    if draw(st.integers(0, 3)) == 3:
        del unit["initial_h"]
    elif unit["initial_h"] > 0:
        unit |= draw(optional(initial_mw=st.just(limit)))
    free = dict.fromkeys(("start_cost", "stop_cost", "ramp_up_mw", "ramp_down_mw", "max_reserve_mw"), amounts)
    status = st.sampled_from(["available", "must_run", "unavailable"])
    times = {"min_up_h": counts, "min_down_h": counts, "start_mw": st.just(limit), "stop_mw": st.just(limit)}
    return unit | draw(optional(kind=names, status=status, **free, **times))


@st.composite
def plant(draw):
    low, middle, high = draw(rising(3))
    curves = [
        {"volume_1000m3": volume, "alpha": draw(numbers), "beta": draw(numbers), "gamma": draw(numbers)}
        for volume in draw(rising(draw(st.integers(1, 3))))
    ]
    volumes = {"min_volume_1000m3": low, "initial_volume_1000m3": middle, "max_volume_1000m3": high}
    lows = dict.fromkeys(("min_mw", "min_discharge_m3s", "final_volume_1000m3"), st.just(low))
    more = optional(must_run=st.booleans(), max_reserve_mw=amounts, **lows)
    return {
        "max_mw": high,
        "max_discharge_m3s": high,
        **draw(optional(curves=st.just(curves))),
        **volumes,
        **draw(more),
    }


@st.composite
def hydro_plant(draw, hours):
    travel = draw(st.integers(0, hours + 2))
    flows = optional(inflow_m3s=hourly(hours), prior_release_m3s=hourly(travel), max_spill_m3s=amounts)
    return {**draw(plant()), "travel_h": travel, **draw(flows), **draw(optional(min_release_m3s=hourly(hours)))}


@st.composite
def storage_plant(draw, hours):
    pumps = {"units": draw(counts), "pump_mw": draw(amounts), "pump_m3s": draw(amounts)}
    return {**draw(plant()), **pumps, **draw(optional(reservoir=st.sampled_from(["upper", "lower"])))}


@st.composite
def source(draw, hours):
    return {"mw": draw(hourly(hours)), **draw(optional(kind=names, min_mw=hourly(hours, st.just(0))))}


@st.composite
def store(draw, hours):
    low, middle, high = draw(rising(3))
    levels = {"min_mwh": st.just(low), "initial_mwh": st.just(middle), "final_mwh": st.just(low)}
    flows = {"charge_mw": amounts, "inflow_mw": hourly(hours), "min_mw": hourly(hours, st.just(low))}
    kind = st.sampled_from(["battery", "hydro", "pumped_storage"])
    more = optional(kind=kind, cost_per_mwh=amounts, max_reserve_mw=amounts, **levels, **flows)
    return {"max_mw": high, "capacity_mwh": high, "efficiency": draw(st.floats(0.01, 1)), **draw(more)}


def trade(hours):
    return optional(price=hourly(hours, numbers), buy_mw=hourly(hours), sell_mw=hourly(hours))


def fuel(hours):
    return optional(unit=names, price=hourly(hours), co2_t_per_unit=amounts)


@st.composite
def span(draw, hours):
    first = draw(st.integers(1, hours))
    return draw(optional(from_hour=st.just(first), to_hour=st.integers(first, hours)))


@st.composite
def outage(draw, hours, plants):
    return {"unit": draw(st.sampled_from(plants)), **draw(span(hours)), **draw(optional(available_mw=amounts))}


@st.composite
def limit(draw, hours, units):
    low, high = draw(rising(2))
    words = [unit[key] for unit in units for key in ("name", "kind", "fuel") if key in unit]
    bounds = {"min_total": st.just(low), "max_total": st.just(high)}
    bounds |= {"min_hourly": hourly(hours, st.just(low)), "max_hourly": hourly(hours, st.just(high))}
    members = st.lists(st.sampled_from(words), max_size=3) if words else st.just([])
    more = optional(measure=st.sampled_from(["mwh", "fuel", "co2_t"]), **bounds)
    return {"members": draw(members), **draw(span(hours)), **draw(more)}


@st.composite
def scenarios(draw):
    hours = draw(st.sampled_from([1, 2, 3, 5, 25]))
    data = {"name": draw(names), "load_mw": draw(st.lists(amounts, min_size=hours, max_size=hours))}
    losses = hourly(hours, st.floats(0, 0.5))
    data |= draw(optional(notes=names, currency=names, loss_fraction=losses, reserve_mw=hourly(hours)))
    data |= draw(optional(**dict.fromkeys(("co2_price", "unserved_price", "reserve_shortage_price"), amounts)))
    data |= draw(optional(reserve_minutes=amounts))

    def rows(row):
        return [{"name": name, **draw(row)} for name in draw(st.lists(names, max_size=2, unique=True))]

    plants = {"thermal": thermal_unit, "hydro": hydro_plant, "pumped_storage": storage_plant, "energy_storage": store}
    for table, row in {"prescheduled": source, "trade": trade, "fuels": fuel, **plants}.items():
        data[table] = rows(row(hours))
    for unit in data["thermal"] * bool(data["fuels"]):
        unit |= draw(optional(fuel=st.sampled_from([row["name"] for row in data["fuels"]])))
    named = [row["name"] for table in plants for row in data[table]]
    if unambiguous := [name for name in named if named.count(name) == 1]:
        data["outages"] = rows(outage(hours, unambiguous))
    data["limits"] = rows(limit(hours, data["thermal"]))
    for upper, lower in zip(data["hydro"], data["hydro"][1:], strict=False):
        upper |= draw(optional(downstream=st.just(lower["name"])))
    return parse_scenario(data)
