"""Power that is bought or sold at a price: an interconnector, a market or demand response."""

from typing import TYPE_CHECKING, Annotated

from htgs.scenario.fields import Hourly, SignedHourly, described, per_hour
from htgs.scenario.rows.base import Range, Supplier

if TYPE_CHECKING:
    from htgs.scenario.model import Scenario


class Trade(Supplier):
    price: Annotated[
        SignedHourly,
        described("Trade price", "For buying and selling alike. May be negative.", "hourly", "money/MWh"),
    ] = 0
    buy_mw: Annotated[Hourly, described("Import limit", "Most that may be bought.", "hourly", "MW")] = 0
    sell_mw: Annotated[Hourly, described("Export limit", "Most that may be sold.", "hourly", "MW")] = 0

    def ranges(self, day: "Scenario") -> list[Range]:
        limits = zip(per_hour(self.sell_mw, day.hours), per_hour(self.buy_mw, day.hours), strict=True)
        return [Range(-sold, bought, 0, bought) for sold, bought in limits]
