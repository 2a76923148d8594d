"""What a caller may choose about a solve, and what it hears while one runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from htgs.errors import InputError
from htgs.scenario.fields import MAX_HOURS, Number, Record
from htgs.scenario.validation import faults_of
from htgs.schedule import Schedule

Method = Literal["hybrid", "ga", "paper", "exact"]
Order = Literal["rivers_first", "storage_first"]


class Settings(Record):
    """None leaves the choice to the method."""

    method: Method = "hybrid"
    seed: Annotated[int, Field(ge=0, le=2**32 - 1)] = 0
    seconds: Annotated[float, Field(gt=0, le=86_400)] | None = None  # cap on the search; exact takes 60 without one
    gap: Annotated[float, Field(ge=0, le=100)] | None = None  # percent: hybrid and exact stop once it is proven
    population: Annotated[int, Field(ge=4, le=1000)] | None = None
    generations: Annotated[int, Field(ge=0, le=20_000)] | None = None  # for ga, a cap: it stops when it no longer gains
    crossover_rate: Annotated[float, Field(ge=0, le=1)] | None = None  # share of children with two parents
    mutation_rate: Annotated[float, Field(ge=0, le=1)] | None = None  # paper: for each bit; ga: for each child
    k: Annotated[float, Field(gt=0, le=10_000)] = 50  # selection pressure in the fitness (14)
    order: Order = "rivers_first"  # paper only
    # paper only: recorded hourly output of all hydro and storage plants together, in place of peak shaving
    hydro_profile_mw: Annotated[list[Number], Field(max_length=MAX_HOURS)] | None = None


def parse_settings(data: Any) -> Settings:
    """Raises InputError with every fault."""
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_of(error, Settings)) from None


@dataclass(frozen=True)
class Progress:
    stage: str  # in words for the user
    fraction: float  # of the whole solve, 0 to 1
    best_cost: float | None = None  # None until a schedule that serves the day is known
    schedule: Schedule | None = None  # a whole, audited answer, given once, when it betters the last in cost or bound


OnProgress = Callable[[Progress], None]
