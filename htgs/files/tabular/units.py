"""Units as headers and titles name them, and the factors between them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from htgs.files.tabular.grid import tidy

_MW_PER_UNIT = {
    r"tw(?=h)": 1e6,
    r"g ?w|giga ?watts?|гвт|吉瓦": 1000.0,
    r"m ?w|mega ?watts?|mva|мвт|兆瓦|千瓩": 1.0,
    r"k ?w|kilo ?watts?|kva|квт|千瓦|瓩": 0.001,
    r"(?<=[(\[])w(?=h?[)\]])|w(?=h$)|watts": 1e-6,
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
    r"|(?:(?<=[(\[x×*:])|(?<=[x×*:] )|(?<=in )|(?<=of )|^)(?P<power>10+|1[,.]000) ?"
    r"|(?<= )(?P<loose_power>10+) ?|(?<![a-z]))"
    rf"(?:{_NAMES})(?P<energy>[ ·*.-]?(?:hours?|hrs?|h|ч|小?[時时]))?"
    r"(?P<rate>(?: ?/ ?| per )h(?:our|r)?|med|avg|e)?(?![a-z])"
    rf"(?: ?[x×*] ?(?P<times>10+)\b(?!\^)|[ ,()\[\]x×]+(?:in )?(?P<after>{_MULTIPLE})(?![a-z]))?"
)
_AMOUNT = re.compile(r"(?<![\d/.-])(?!(?:19|20)\d\d )\d[\d,.]* ?$")
_PRICE = re.compile(r"(?:/|per) ?$")

# NT$, EUR and the rand's R, but not k$ or MIO, which change the amount.
CURRENCY = r"(?-i:(?![KM][$€£]|M[MN]\$|BN?\$)[A-Z]{0,2}[$€£¥₩₹元円]|(?!MIO|ML[ND]|MIL|MRD|TSD|BTU|VAR)[A-Z]{3}|R)"
_POWER, _ENERGY, _TIME, _MONEY = {"MW": 1}, {"MW": 1, "h": 1}, {"h": 1}, {"money": 1}
_HEAT, _MASS, _VOLUME, _FLOW = {"GJ": 1}, {"t": 1}, {"m3": 1}, {"m3": 1, "h": -1}
_GJ_PER_BTU = 1.05505585262e-6
# The words that a unit is made of, with each one's size and what it measures. The first that fits is taken.
_WORDS: dict[str, tuple[float, dict[str, int]]] = {
    r"mwh[ _]?(?:th|fuel)": (3.6, _HEAT),
    **{
        rf"(?:{names})e?[ ·*.-]?(?:hours?|hrs?|h|ч|小?[時时])(?:e| ?el)?": (mw, _ENERGY)
        for names, mw in _MW_PER_UNIT.items()
    },
    **{rf"(?:{names})(?:e| ?el)?": (mw, _POWER) for names, mw in {**_MW_PER_UNIT, "w": 1e-6}.items()},
    **{r"hours?|hrs?|h|小[時时]": (1, _TIME), r"minutes?|mins?": (1 / 60, _TIME), r"seconds?|sec|s": (1 / 3600, _TIME)},
    **{r"days?|d": (24, _TIME), r"weeks?": (168, _TIME), r"years?|yr": (8760, _TIME)},
    **{"btu": (_GJ_PER_BTU, _HEAT), "kbtu": (_GJ_PER_BTU * 1e3, _HEAT), "mm ?btu|dth": (_GJ_PER_BTU * 1e6, _HEAT)},
    **{"kj": (1e-6, _HEAT), "mj": (1e-3, _HEAT), "gj": (1, _HEAT), "tj": (1e3, _HEAT)},
    **{"therms?": (_GJ_PER_BTU * 1e5, _HEAT), "kcal": (4.1868e-6, _HEAT), "gcal": (4.1868, _HEAT)},
    **{r"tonnes?|metric tons?|t": (1, _MASS), "kt": (1e3, _MASS), "kg": (1e-3, _MASS), "g": (1e-6, _MASS)},
    **{"lbs?": (0.00045359237, _MASS), "short tons?": (0.90718474, _MASS)},
    **{r"m\^?3 ?/ ?s(?:ec)?|m3s|cms|cumecs?": (3600, _FLOW), "cfs": (3600 * 0.028316846592, _FLOW)},
    **{r"m\^?3": (1, _VOLUME), r"(?:hm|(?-i:M)m)\^?3|mcm": (1e6, _VOLUME), "acre[- ]f(?:ee)?t": (1233.48184, _VOLUME)},
    **{"%|percent(?:age)?|per cent|pct": (0.01, {}), r"fraction|p\.?u\.?|share|ratio": (1, {})},
    **{rf"k ?{CURRENCY}|{CURRENCY}k": (1e3, _MONEY), rf"(?-i:MM?) ?{CURRENCY}|{CURRENCY}m": (1e6, _MONEY)},
    **{r"cents?|ct|¢|pence|[cp](?= ?/)": (0.01, _MONEY)},
    **{names: (multiple, {}) for names, multiple in {**_MULTIPLES, "1[,.]?000": 1e3}.items()},
    **{rf"money|usd|eur|gbp|dollars?|euros?|rs|kr|zł|kč|руб|[₽₺]|{CURRENCY}": (1, _MONEY)},
}
_WORD = re.compile(
    "(?:{})(?P<squared>\\)?\\^?2|(?<![a-z])|(?![a-z]))|(?P<per>/|per(?![a-z]))|[ ()*·.-]|of ".format(
        "|".join(f"(?P<word{index}>{words})" for index, words in enumerate(_WORDS))
    ),
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"([^(\[]*)[(\[](.*)[)\]]\W*")
# At the end of a heading these are more often something else: Output min, Unit R, GEN UID, Band 1000.
_DOUBTFUL_ENDING = re.compile(r"(?i:min|[a-gi-z]|days?|years?|share|ratio)|(?!.WH|USD|EUR|GBP|HRS)[A-Z]{3}|\d+")


@lru_cache(maxsize=1024)
def _measure(unit: str) -> tuple[float, dict[str, int]] | None:
    """Its size and what it measures. All that follows a stroke divides."""
    text = re.sub(r"(?i)(?<=.) ?(?:of )?co2(?:-?eq?)?|^in ", "", tidy(unit).replace("_", " ")).strip()
    size, powers, sign, end = 1.0, Counter[str](), 1, 0
    while end < len(text):
        if not (word := _WORD.match(text, end)):
            return None
        end, sign = word.end(), -1 if word["per"] else sign
        if word["per"] and not word.start():
            powers.update(_MONEY)  # as in "Cost (per MWh)"
        for index, (own_size, own_powers) in enumerate(_WORDS.values()):
            if word[f"word{index}"]:
                exponent = sign * (2 if word["squared"] else 1)
                size *= own_size**exponent
                powers.update({base: power * exponent for base, power in own_powers.items()})
    return (size, {base: power for base, power in powers.items() if power}) if re.search(r"[^-/ ().*·]", text) else None


def is_unit(text: str) -> bool:
    return _measure(text) is not None


def conversion(written: str, wanted: str) -> float | None:
    """What turns a number in one unit into the other: 60 from MW/min to MW/h. None unless they measure the same.

    Every currency is `money`, and a plain number is a `fraction`. Where an hourly rate is wanted, the hour may go
    unsaid: MW will do for MW/h.
    """
    if "/" in wanted and written.endswith(per := wanted[wanted.rindex("/") :]) and not is_unit(per):
        return conversion(written.removesuffix(per), wanted.removesuffix(per))  # both are for the same barrel or sack
    given, target = _measure(written), _measure(wanted)
    if given is None or target is None:
        return None
    hourly = _measure(f"{written}/h") if wanted.endswith(("/h", "²h")) else None
    fits = target[1] in (given[1], hourly and hourly[1])
    return float(f"{given[0] / target[0]:.15g}") if fits else None


def split_heading(heading: str) -> tuple[str, str]:
    """Its label and its unit: 'Ramp (MW/min)', 'PMax MW' or 'cost_per_kwh'. Anything in brackets counts as a unit."""
    text = tidy(heading)
    if parts := _BRACKETED.fullmatch(text):
        return parts[1].strip(), parts[2].strip()
    for gap in re.finditer(r"(?:,| in | /) ?|[ _]|(?=[%/])", text[:100]):
        label, unit = text[: gap.start()], text[gap.end() :]
        if (
            label
            and is_unit(unit)
            and (gap[0] not in " _" or not _DOUBTFUL_ENDING.fullmatch(re.split("[ _]", unit)[0]))
        ):
            return label, unit
    return text, ""


@dataclass(frozen=True)
class Unit:
    """Of power or energy."""

    name: str
    mw: float  # or MWh, for energy
    energy: bool = False

    def mw_per_unit(self, minutes: int) -> float:
        return self.mw * 60 / minutes if self.energy else self.mw


MW, MWH, KWH = Unit("MW", 1.0), Unit("MWh", 1.0, energy=True), Unit("kWh", 0.001, energy=True)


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
    size *= float(re.sub("[,.]", "", match["power"] or "1"))
    factors = [1.0]
    if match["times"]:
        factors = [float(match["times"]), 1 / float(match["times"])]
    elif match["loose_power"]:
        factors.append(float(match["loose_power"]))
    return [round(size * factor, 12) for factor in factors]
