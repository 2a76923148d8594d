"""A pumped-storage plant's rated efficiency, and the same plant with fewer units."""

from bisect import bisect_right

from htgs.scenario.rows.water import Plant, StoragePlant

_TRIAL_DISCHARGES = 200


def with_units(plant: StoragePlant, units: int) -> StoragePlant:
    """The curve and the lower limits stay, so the smaller plant can do nothing that the whole one could not."""
    share = units / plant.units
    return plant.model_copy(
        update={
            "units": units,
            "max_mw": max(plant.min_mw, plant.max_mw * share),
            "max_discharge_m3s": max(plant.min_discharge_m3s, plant.max_discharge_m3s * share),
        }
    )


def round_trip_efficiency(plant: StoragePlant) -> float | None:
    """MWh returned for each MWh pumped, at the turbine's best discharge with the reservoir half full."""
    if not (plant.units and plant.pump_mw and plant.pump_m3s):
        return None
    half_full = (plant.min_volume_1000m3 + plant.max_volume_1000m3) / 2
    least, span = plant.min_discharge_m3s, plant.max_discharge_m3s - plant.min_discharge_m3s
    discharges = (least + span * step / _TRIAL_DISCHARGES for step in range(1, _TRIAL_DISCHARGES + 1))
    outputs = ((_output_mw(plant, discharge, half_full), discharge) for discharge in discharges if discharge > 0)
    best = max((mw / discharge for mw, discharge in outputs if plant.min_mw <= mw <= plant.max_mw), default=0.0)
    return best * plant.pump_m3s / plant.pump_mw or None


def _output_mw(plant: Plant, discharge: float, volume: float) -> float:
    curves = plant.output_curves
    above = bisect_right([curve.volume_1000m3 for curve in curves], volume)
    low, high = curves[max(above - 1, 0)], curves[min(above, len(curves) - 1)]
    low_mw, high_mw = (curve.alpha * discharge**2 + curve.beta * discharge + curve.gamma for curve in (low, high))
    if low is high:
        return low_mw
    return low_mw + (high_mw - low_mw) * (volume - low.volume_1000m3) / (high.volume_1000m3 - low.volume_1000m3)
