"""Hydro cascades and pumped storage, in flows and volumes. Equation numbers are those of Chang and Chen (1998)."""

from math import floor, inf

from htgs.audit.books import USUAL_RESERVE_MINUTES, Books, between, checks, is_out, kept_up_mw, or_unlimited, share_left
from htgs.scenario import VOLUME_PER_FLOW_HOUR, HydroPlant, Plant, StoragePlant, per_hour
from htgs.schedule import HydroHours, PlantHours, StorageHours

_VOLUME = "thousand m³"


@checks("hydro")
def check_hydro(books: Books, plant: HydroPlant, hours: HydroHours) -> None:
    """The water balance with travel time (3), spill, the river's minimum flow and the final volume."""
    arriving, least = _arriving_m3s(books, plant), per_hour(plant.min_release_m3s, books.hours)
    volume = plant.initial_volume_1000m3
    for t, ceiling in enumerate(books.ceilings(plant)):
        discharge, spill = hours.discharge_m3s[t], hours.spill_m3s[t]
        books.within("spill", plant.name, t, spill, "m³/s", 0, or_unlimited(plant.max_spill_m3s))
        if least[t]:
            books.within("release", plant.name, t, discharge + spill, "m³/s", least[t], inf)
        mw, spare_mw = check_turbine(books, plant, t, discharge, volume, ceiling)
        volume += VOLUME_PER_FLOW_HOUR * (arriving[t] - discharge - spill)
        books.report.reserve_mw["hydro"][t] += _lasting(books, plant, t, spare_mw, volume - plant.min_volume_1000m3)
        check_reservoir(books, plant, hours, t, mw, volume)
    books.within("final volume", plant.name, books.hours - 1, volume, _VOLUME, _target(plant), inf)


def _arriving_m3s(books: Books, plant: HydroPlant) -> list[float]:
    arriving = per_hour(plant.inflow_m3s, books.hours)
    for above in books.scenario.hydro:
        if above.downstream == plant.name:
            sent = books.schedule.hydro[above.name]
            released = [flow + spill for flow, spill in zip(sent.discharge_m3s, sent.spill_m3s, strict=True)]
            delayed = per_hour(above.prior_release_m3s, above.travel_h) + released
            arriving = [own + upstream for own, upstream in zip(arriving, delayed, strict=False)]
    return arriving


@checks("pumped_storage")
def check_pumped_storage(books: Books, plant: StoragePlant, hours: StorageHours) -> None:
    """Whole pumps, never beside the turbine; the water balance (3) and the final volume. Pumps count as reserve."""
    upper, volume = plant.reservoir == "upper", plant.initial_volume_1000m3
    for t, ceiling in enumerate(books.ceilings(plant)):
        discharge, pumps = hours.discharge_m3s[t], hours.pumps[t]
        in_service = floor(plant.units * share_left(plant, ceiling) + 1e-6)
        if pumps % 1 or not 0 <= pumps <= in_service:
            books.fail("pumps", f"runs {pumps:g} pumps, not a whole number from 0 to {in_service}", t, plant.name)
        if pumps and discharge:
            books.fail("pumps", "pumps and generates at once", t, plant.name)
        mw, spare_mw = check_turbine(books, plant, t, discharge, volume, ceiling)
        lifted = VOLUME_PER_FLOW_HOUR * (pumps * plant.pump_m3s - discharge)
        volume += lifted if upper else -lifted
        usable = volume - plant.min_volume_1000m3 if upper else plant.max_volume_1000m3 - volume
        drawn_mw = pumps * plant.pump_mw
        reserve_mw = _lasting(books, plant, t, spare_mw, usable) + min(drawn_mw, or_unlimited(plant.max_reserve_mw))
        books.report.reserve_mw["pumped_storage"][t] += reserve_mw
        check_reservoir(books, plant, hours, t, mw - drawn_mw, volume)
    low, high = (_target(plant), inf) if upper else (-inf, _target(plant))
    books.within("final volume", plant.name, books.hours - 1, volume, _VOLUME, low, high)


def check_turbine(
    books: Books, plant: Plant, t: int, discharge: float, volume: float, ceiling: float
) -> tuple[float, float]:
    """Discharge (7) and output (10), at the volume that the hour begins with. Returns output and spare output (9)."""
    out = is_out(plant, ceiling)
    if discharge == 0:
        if plant.must_run and not out:
            books.fail("status", "is off, but must run", t, plant.name)
        return 0.0, 0.0
    mw = _output_mw(plant, discharge, volume)
    books.within("discharge", plant.name, t, discharge, "m³/s", plant.min_discharge_m3s, plant.max_discharge_m3s)
    if out:
        books.fail("outage", "runs during an outage", t, plant.name)
    else:
        books.within("output", plant.name, t, mw, "MW", plant.min_mw, ceiling)
    spare = min(ceiling, _output_mw(plant, plant.max_discharge_m3s, volume)) - mw
    return mw, min(max(spare, 0.0), or_unlimited(plant.max_reserve_mw))


def check_reservoir(books: Books, plant: Plant, hours: PlantHours, t: int, mw: float, volume: float) -> None:
    """Reservoir limits (8), and that the result reports what its flows give."""
    books.within("volume", plant.name, t, volume, _VOLUME, plant.min_volume_1000m3, plant.max_volume_1000m3)
    books.within("reported volume", plant.name, t, hours.volume_1000m3[t], _VOLUME, volume, volume)
    books.within("reported output", plant.name, t, hours.mw[t], "MW", mw, mw)


def _target(plant: Plant) -> float:
    return plant.initial_volume_1000m3 if plant.final_volume_1000m3 is None else plant.final_volume_1000m3


def _rated_mw(plant: Plant, discharge: float) -> float:
    return discharge * plant.max_mw / plant.max_discharge_m3s if plant.max_discharge_m3s else 0.0


def _output_mw(plant: Plant, discharge: float, volume: float) -> float:
    if not plant.curves:
        return _rated_mw(plant, discharge)
    by_curve = [(curve.alpha * discharge + curve.beta) * discharge + curve.gamma for curve in plant.curves]
    return between(volume, [curve.volume_1000m3 for curve in plant.curves], by_curve)


def _lasting(books: Books, plant: Plant, t: int, spare_mw: float, usable_1000m3: float) -> float:
    """The spare output that counts as reserve. Without `reserve_minutes` all does, and what is dry is noted."""
    minutes, usable_mwh = books.scenario.reserve_minutes, _rated_mw(plant, usable_1000m3 / VOLUME_PER_FLOW_HOUR)
    if minutes is not None:
        return min(spare_mw, kept_up_mw(usable_mwh, minutes))
    if (dry_mw := spare_mw - kept_up_mw(usable_mwh, USUAL_RESERVE_MINUTES)) > 0:
        books.dry_reserve_mw[t][plant.name] = dry_mw
    return spare_mw
