"""Units of power and energy, as headers and titles name them."""

import re
from dataclasses import dataclass

_MW_PER_UNIT = {
    r"tw(?=h)": 1e6,
    r"g ?w|giga ?watts?|гвт|吉瓦": 1000.0,
    r"m ?w|mega ?watts?|мвт|兆瓦|千瓩": 1.0,
    r"k ?w|kilo ?watts?|квт|千瓦|瓩": 0.001,
    r"(?<=[(\[])w(?=h?[)\]])|watts": 1e-6,
}
_MULTIPLES = {"百万": 1e6, "百萬": 1e6, "万": 1e4, "萬": 1e4, "만": 1e4, "千": 1e3, "천": 1e3}
_MULTIPLES |= {"thousand": 1e3, "million": 1e6, "'000": 1e3, "10^3": 1e3, "10^4": 1e4, "10^6": 1e6}
_NAMES = "|".join(f"(?P<unit{index}>{names})" for index, names in enumerate(_MW_PER_UNIT))
_UNIT = re.compile(
    rf"(?:(?P<word>{'|'.join(map(re.escape, _MULTIPLES))})s? ?(?:of )?"
    r"|(?:(?<=[(\[x×*:])|(?<=[x×*:] )|(?<=in )|(?<=of )|^)(?P<power>10+|1,000) ?|(?<![a-z]))"
    rf"(?:{_NAMES})(?P<energy>[ ·*.-]?(?:hours?|hrs?|h|ч|小?[時时]))?(?P<rate> ?/ ?h(?:our|r)?|med|avg|e)?(?![a-z])"
    r"(?: ?[x×*] ?(?P<times>10+)\b)?"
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


MW = Unit("MW", 1.0)


def units_in(text: str, in_prose: bool = False) -> list[Unit]:
    """Each different unit of power or energy that the text names. A price's '/MWh' is none, nor a title's '45 GW'."""
    spaced = re.sub(r"(?<=[a-z])(?=[MGK]W|kW)|_", " ", text)
    spaced = re.sub(r"(?<=[A-Z]{4})(?=MWH?\b)", " ", spaced)
    spaced = re.sub(r"(?<=[(\[万萬千])度", "kWh", spaced)
    lowered = spaced.lower()
    found: dict[tuple[float, bool], Unit] = {}
    for match in _UNIT.finditer(lowered):
        before = lowered[: match.start()]
        if _PRICE.search(before) or (in_prose and _AMOUNT.search(before)):
            continue
        size = next(size for index, size in enumerate(_MW_PER_UNIT.values()) if match[f"unit{index}"])
        size *= _MULTIPLES.get(match["word"], 1) * float((match["power"] or "1").replace(",", ""))
        name, energy = spaced[match.start() : match.end()], bool(match["energy"] and not match["rate"])
        # 'MW x 10' is written both for tens of MW and for tenths.
        times = int(match["times"] or 1)
        for mw in (round(size * times, 12), round(size / times, 12)):
            found.setdefault((mw, energy), Unit(name if times == 1 else f"{name}, as {mw:g} MW", mw, energy))
    return list(found.values())
