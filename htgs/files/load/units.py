"""Units of power and energy, as headers and titles name them."""

import re
from dataclasses import dataclass

_MW_PER_UNIT = {
    r"tw(?=h)": 1e6,
    r"g ?w|giga ?watts?|гвт|吉瓦": 1000.0,
    r"m ?w|mega ?watts?|mva|мвт|兆瓦|千瓩": 1.0,
    r"k ?w|kilo ?watts?|kva|квт|千瓦|瓩": 0.001,
    r"(?<=[(\[])w(?=h?[)\]])|watts": 1e-6,
}
_MULTIPLES = {
    r"亿|億": 1e8,
    r"百万|百萬|million(?:s|en)?|millones|mio|млн|10\^6": 1e6,
    r"万|萬|만|10\^4": 1e4,
    r"千(?![瓦瓩])|천|thousands?|tausend|tsd|milliers?|miles|тыс|(?:'|(?<![\d,.]))000s?|10\^3": 1e3,
    r"hundreds": 100,
    r"tens": 10,
    r"tenths": 0.1,
}
_SYNONYMS = {r"(?<=[(\[万萬千亿億])度": "kWh", r"\bMUs?\b": "GWh"}  # a "unit" is a kWh, and MU a million of them
_NAMES = "|".join(f"(?P<unit{index}>{names})" for index, names in enumerate(_MW_PER_UNIT))
_MULTIPLE = "|".join(_MULTIPLES)
_UNIT = re.compile(
    rf"(?:(?<![a-z])(?P<before>{_MULTIPLE})\.? ?(?:of |de )?"
    r"|(?:(?<=[(\[x×*:])|(?<=[x×*:] )|(?<=in )|(?<=of )|^)(?P<power>10+|1,000) ?"
    r"|(?<= )(?P<loose_power>10+) ?|(?<![a-z]))"
    rf"(?:{_NAMES})(?P<energy>[ ·*.-]?(?:hours?|hrs?|h|ч|小?[時时]))?"
    r"(?P<rate>(?: ?/ ?| per )h(?:our|r)?|med|avg|e)?(?![a-z])"
    rf"(?: ?[x×*] ?(?P<times>10+)\b(?!\^)|[ ,()\[\]x×]+(?:in )?(?P<after>{_MULTIPLE})(?![a-z]))?"
)
_AMOUNT = re.compile(r"(?<![\d/.-])(?!(?:19|20)\d\d )\d[\d,.]* ?$")
_PRICE = re.compile(r"(?:/|per) ?$")


@dataclass(frozen=True)
class Unit:
    name: str
    mw: float  # or MWh, for energy
    energy: bool = False

    def mw_per_unit(self, minutes: int) -> float:
        return self.mw * 60 / minutes if self.energy else self.mw


MW, MWH = Unit("MW", 1.0), Unit("MWh", 1.0, energy=True)


def units_in(text: str, in_prose: bool = False) -> list[Unit]:
    """Each different unit of power or energy that the text names. A price's '/MWh' is none, nor a title's '45 GW'."""
    spaced = re.sub(r"(?<=[a-z])(?=[MGK]W|kW)|_", " ", text)
    spaced = re.sub(r"(?<=[A-Z]{4})(?=MWH?\b)", " ", spaced)
    for synonym, name in _SYNONYMS.items():
        spaced = re.sub(synonym, name, spaced)
    lowered = spaced.replace("İ", "I").lower()  # the one letter that grows longer, and would shift the matches
    found: dict[tuple[float, bool], Unit] = {}
    for match in _UNIT.finditer(lowered):
        before = lowered[: match.start()]
        if _PRICE.search(before) or (in_prose and (match["loose_power"] or _AMOUNT.search(before))):
            continue
        name, energy = spaced[match.start() : match.end()], bool(match["energy"] and not match["rate"])
        sizes = _possible_sizes(match)
        for mw in sizes:
            found.setdefault((mw, energy), Unit(name if len(sizes) == 1 else f"{name}, as {mw:g} MW", mw, energy))
    return list(found.values())


def _possible_sizes(match: re.Match[str]) -> list[float]:
    """'MW x 10' is written both for tens of MW and for tenths, and 'Zone 10 MW' may be in plain MW."""
    size = next(size for index, size in enumerate(_MW_PER_UNIT.values()) if match[f"unit{index}"])
    for word in filter(None, (match["before"], match["after"])):
        size *= next(multiple for words, multiple in _MULTIPLES.items() if re.fullmatch(words, word))
    size *= float((match["power"] or "1").replace(",", ""))
    factors = [1.0]
    if match["times"]:
        factors = [float(match["times"]), 1 / float(match["times"])]
    elif match["loose_power"]:
        factors.append(float(match["loose_power"]))
    return [round(size * factor, 12) for factor in factors]
