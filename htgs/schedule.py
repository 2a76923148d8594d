"""The answer: what every plant does in every hour, or why the day cannot be served."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from htgs.text import amount


class _Part(BaseModel):
    # Unknown keys are passed over, so that a result from another program can be audited.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class SourceHours(_Part):
    mw: list[float]


class ThermalHours(_Part):
    on: list[bool]
    mw: list[float]


class PlantHours(_Part):
    discharge_m3s: list[float]
    mw: list[float]  # negative while pumping
    volume_1000m3: list[float]  # at the hour's end
    water_value_per_1000m3: list[float] | None = None  # what 1000 m³ more in store that hour would save


class HydroHours(PlantHours):
    spill_m3s: list[float]


class StorageHours(PlantHours):
    pumps: list[int | float]  # a fraction is read, for the audit to refuse


class StoreHours(_Part):
    mw: list[float]  # negative while charging
    level_mwh: list[float]  # at the hour's end
    spill_mw: list[float]
    value_per_mwh: list[float] | None = None  # what 1 MWh more in store that hour would save


class LimitHours(_Part):
    amount: list[float] | None = None
    # What one more unit of allowance in that hour would save: positive at a maximum, negative at a minimum.
    shadow_price: list[float] | None = None


class Shortfall(_Part):
    """One reason why a day cannot be served."""

    kind: Literal["supply", "surplus", "reserve", "water", "flood", "unit", "limit", "outage", "energy"]
    hour: int  # from 1
    mw: float | None = None  # for supply, surplus and reserve
    plant: str | None = None  # for the other kinds: the name to blame
    detail: str | None = None  # for the other kinds: the whole sentence

    def __str__(self) -> str:
        if self.detail:
            return self.detail
        mw = amount(self.mw or 0)
        if self.kind == "surplus":
            return f"Hour {self.hour} has {mw} MW too much supply."
        return f"Hour {self.hour} is {mw} MW short of {self.kind}."


class SearchPoint(_Part):
    """The best cost at one step of a search. Before the final dispatch it is the search's own estimate."""

    stage: str
    step: int
    cost: float


class Schedule(_Part):
    """`status` is feasible only when the audit passed. An infeasible one has shortfalls, and no cost or tables."""

    format: Literal[1] = 1
    status: Literal["feasible", "infeasible"] = "feasible"
    total_cost: float | None = None
    lower_bound: float | None = None
    method: str | None = None
    seed: int | None = None
    stopped_early: bool = False  # the time limit ended the search, so the seed may not repeat it
    shortfalls: list[Shortfall] = []
    proven_infeasible: bool = False  # otherwise only that no schedule was found
    price_per_mwh: list[float] | None = None  # what one more MWh of load would cost, with the same units running
    reserve_price_per_mw: list[float] | None = None  # likewise for one more MW of reserve
    unserved_mw: list[float] | None = None
    notices: list[str] = []
    prescheduled: dict[str, SourceHours] = {}
    thermal: dict[str, ThermalHours] = {}
    hydro: dict[str, HydroHours] = {}
    pumped_storage: dict[str, StorageHours] = {}
    energy_storage: dict[str, StoreHours] = {}
    trade: dict[str, SourceHours] = {}
    limits: dict[str, LimitHours] = {}
    convergence: list[SearchPoint] = []

    @property
    def feasible(self) -> bool:
        return self.status == "feasible"

    @property
    def gap(self) -> float | None:
        """The most that the cost can lie above the cheapest possible, as a fraction of it; None where unknown."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        if self.total_cost - self.lower_bound <= 1e-9 * max(1.0, abs(self.total_cost)):
            return 0.0
        nearest_zero = max(self.lower_bound, -self.total_cost)  # of the sizes that the cheapest cost may have
        return (self.total_cost - self.lower_bound) / nearest_zero if nearest_zero > 0 else None

    @property
    def infeasible_verdict(self) -> str:
        if self.proven_infeasible:
            return "No schedule can keep every rule: this is proven."
        return "No schedule that keeps every rule was found, though it is not proven that none exists."

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")
