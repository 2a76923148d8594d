"""What other people call the keys, so that a heading is read, or a hint given, only where the meaning is the same.

Names are compared word by word. By its letters reserve_down_mw is near reserve_mw, and it is another rule.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache

Labels = Mapping[str, Iterable[str]]  # more names, by key

_SAME_WORDS = {
    "min": "minimum least lowest",
    "max": "maximum most highest",
    "up": "on upward",
    "down": "dn off downward",
    "start": "startup",
    "stop": "shutdown",
    "cost": "costs price prices",
    "output": "p power generation gen",
    "initial": "init starting",
    "variable": "var",
    "co2": "carbon",
    "h": "hour hours hr hrs time",
    "loss": "losses",
    "charge": "charging",
    "capacity": "cap",
}
_USUAL_WORD = {word: usual for usual, words in _SAME_WORDS.items() for word in words.split()}
_JOINED = re.compile(r"\b(start|shut|no|round)[ ](up|down|load|trip)\b")
_RUN_TOGETHER = re.compile(r"\b(p(?=m(?:in|ax)\b)|(?:up|down)(?=time\b))")
_UNIT_WORDS = frozenset(("mw", "mwh", "h", "m3s", "1000m3", "fraction", "per", "t"))
_NEEDS_ITS_UNIT = ("start_mw", "stop_mw")  # "Start" alone may as well be a cost or a time
_OTHER_NAMES = {
    "name": "unit name, plant name, generator name, station name, generator, plant, station, unit, resource",
    "kind": "type, technology, fuel type, unit type, carrier, category",
    "load_mw": "demand, system load, system demand, total load, total demand",
    "reserve_mw": "spinning reserve, up reserve, reserve requirement, reserves",
    "loss_fraction": "network loss, transmission loss",
    "unserved_price": "voll, value of lost load",
    "co2_price": "co2 tax",
    "min_mw": "min output, min load, min stable level, min stable output, msg, min capacity",
    "max_mw": "max output, capacity, max capacity, installed capacity, net capacity, rated output, p nom, "
    "size, rating, mw",
    "mw": "output",
    "cost_linear": "marginal cost, variable cost, incremental cost, running cost, srmc, cost, cost per mwh",
    "cost_fixed": "noload cost",
    "start_cost": "hot start cost",
    "min_up_h": "min run, mut",
    "min_down_h": "mdt",
    "ramp_up_mw": "ramp up rate, max ramp up, ramp up limit",
    "ramp_down_mw": "ramp down rate, max ramp down, ramp down limit",
    "start_mw": "start limit",
    "stop_mw": "stop limit",
    "initial_h": "initial state",
    "initial_mw": "initial output",
    "heat_rate": "incremental heat rate",
    "co2_t_per_mwh": "co2 rate, co2 intensity, co2 emissions, emission factor",
    "co2_t_per_unit": "co2, co2 content, emission factor",
    "price": "fuel cost",
    "capacity_mwh": "energy, energy capacity, storage capacity, storage, mwh",
    "charge_mw": "max charge, charge output",
    "efficiency": "roundtrip efficiency, rte, eff",
    "cost_per_mwh": "wear cost, degradation cost, variable cost, marginal cost",
    "buy_mw": "import, import limit, max import",
    "sell_mw": "export, export limit, max export",
    "members": "applies to, units, plants, generators, fuel, fuels, scope, group",
    "from_hour": "start h, first h, begin",
    "to_hour": "end, last h, until",
    "thermal": "generators, units, plants, thermal units, thermal generators, fleet",
    "prescheduled": "renewables, wind, solar",
    "energy_storage": "storage, batteries, battery, stores, bess",
    "trade": "imports, exports, interconnectors, market",
}


@lru_cache(maxsize=4096)
def words_of(name: str) -> frozenset[str]:
    """Each in its usual form: 'Start-up Costs' and start_cost have the same words."""
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=Up)(?=[A-Z])", " ", name[:200])).casefold()
    text = _RUN_TOGETHER.sub(r"\1 ", _JOINED.sub(r"\1\2", re.sub(r"[\W_]+", " ", text)))
    return frozenset(_USUAL_WORD.get(word, word) for word in text.split())


def _phrases(keys: Iterable[str], labels: Labels | None) -> dict[str, list[frozenset[str]]]:
    others = {key: (*(labels or {}).get(key, ()), *_OTHER_NAMES.get(key, key).split(", ")) for key in keys}
    return {key: [words_of(name) for name in (key, *names)] for key, names in others.items()}


def _matching(words: frozenset[str], phrases: dict[str, list[frozenset[str]]]) -> list[str]:
    def fits(key: str, phrase: frozenset[str]) -> bool:
        optional = frozenset() if key in _NEEDS_ITS_UNIT else words_of(key) & _UNIT_WORDS
        return words - optional == phrase - optional

    return [key for key in phrases if words and any(fits(key, phrase) for phrase in phrases[key])]


def meant_keys(heading: str, keys: Iterable[str], labels: Labels | None = None) -> list[str]:
    """Those that the heading is another name for. There are several where only its unit can tell."""
    return _matching(words_of(heading), _phrases(keys, labels))


def meant_key(heading: str, keys: Iterable[str], labels: Labels | None = None) -> str | None:
    """The one key that the heading stands for, perhaps with a slip of the hand in a word."""
    phrases = _phrases(keys, labels)
    known = {word for each in phrases.values() for phrase in each for word in phrase} | _USUAL_WORD.keys()
    words = frozenset(word if word in known | _UNIT_WORDS else _respelt(word, known) for word in words_of(heading))
    found = _matching(words, phrases)
    return found[0] if len(found) == 1 else None


def _respelt(word: str, known: set[str]) -> str:
    """Short words and units are left alone: mwh is no slip for mw, nor discharge for charge."""
    alike = sorted(each for each in known - _UNIT_WORDS if abs(len(each) - len(word)) <= 1 and each[0] == word[0])
    close = get_close_matches(word, alike, n=1, cutoff=0.75) if len(word) > 2 else []
    return _USUAL_WORD.get(close[0], close[0]) if close else word
