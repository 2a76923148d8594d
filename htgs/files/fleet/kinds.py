"""Other people's words for a kind of plant, as ours."""

import re
from functools import lru_cache

from htgs.files.tabular import tidy

PRESCHEDULED = ("wind", "solar", "hydro", "run_of_river")
STORES = ("battery", "pumped_storage")
# The first that matches counts: "pumped hydro" is a store, and "solar with storage" is solar.
_WORDS = {
    "pumped_storage": r"pump\w*|phs|psh|ph?es",
    "wind": r"(on|off)?wind|wind ?(farm|park|power|turbine)s?|(on|off)shore",
    "solar": r"solar\w*|(rt)?pv|photovoltaics?|csp",
    "run_of_river": r"run of (the )?river|ror",
    "hydro": r"hydro|hydro ?(electric|power)\w*|reservoir|dam|^water$",
    "battery": r"batter(y|ies)|bess|storage|caes|li ion",
    "nuclear": r"nuclear|uranium",
    "combined_cycle": r"combined cycle|ccgt|ngcc|cc",
    "gas_turbine": r"(gas|combustion) turbine|ocgt|gas ct",
    "coal": r"coal|lignite",
    "oil": r"oil|diesel|distillate|petroleum",
    "biomass": r"biomass",
    "gas": r"gas|natural ?gas|ng|lng",
}


@lru_cache(maxsize=4096)
def known_kind(text: str) -> str | None:
    words = " ".join(re.findall(r"[^\W\d_]+", tidy(text).casefold()))
    return next((kind for kind, pattern in _WORDS.items() if re.search(rf"\b({pattern})\b", words)), None)


def kind_of(*texts: str) -> str:
    """The first of the texts that names a kind we know, or else the first as it is written."""
    return next(filter(None, map(known_kind, texts)), None) or next(filter(None, texts), "thermal")
