"""Colours and safe text for every figure.

A figure is drawn once, in light colours on a transparent ground. The page turns it dark with `DARK_COLOURS`.
"""

import html
from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import east_asian_width
from zlib import crc32

FONT = "-apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"
GRAPH_CONFIG = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False, "responsive": True}

# Each colour is a pair: (light, dark).
_INTERFACE = {
    "text": ("#1c2430", "#e8ecf2"),
    "muted": ("#5a6575", "#a3adbd"),
    "grid": ("#e4e8ee", "#313a48"),
    "surface": ("#ffffff", "#1b212b"),
    "off": ("#f5f7fa", "#212834"),
    "hatch": ("#b4bcc8", "#566173"),
    "accent": ("#1864ab", "#74b3f2"),
    "better": ("#0b7a62", "#4fd1b0"),
    "worse": ("#c2410c", "#ff9466"),
}
# Kinds that meet in a stack differ in lightness as well as hue, so colour-blind readers can tell them apart.
_KINDS = {
    "coal": ("#3a3735", "#8a827a"),
    "oil": ("#a63a14", "#c24a1e"),
    "combined_cycle": ("#ec8b2d", "#ec8b2e"),
    "gas_turbine": ("#f0bc96", "#f6cfaf"),
    "thermal": ("#85705c", "#b39a80"),
    "nuclear": ("#b6a3d6", "#a794cc"),
    "solar": ("#f9dc2e", "#f9dc2f"),
    "wind": ("#4c9a78", "#55a783"),
    "run_of_river": ("#c4e6f5", "#c4e6f6"),
    "independent": ("#4fb3f6", "#5cc4ff"),
    "hydro": ("#2570c2", "#2f7bd0"),
    "storage": ("#14307d", "#4643d6"),
    "pumping": ("#6b7fa6", "#6b7fa7"),
    "gas_steam": ("#c9762f", "#b8692a"),
    "battery": ("#8e3fa8", "#b66fd0"),
    "charging": ("#c9a3d8", "#7c5a8c"),
    "trade": ("#0f7f86", "#2fb0b8"),
    "exports": ("#8fc9cc", "#4f8285"),
    "unserved": ("#e0102f", "#ff4560"),
    "other": ("#b0b0aa", "#b0b0ab"),
}
_SAME_COLOUR_AS = {"gas": "combined_cycle", "lng": "combined_cycle", "lignite": "coal", "diesel": "oil", "pv": "solar"}
_SAME_COLOUR_AS |= {"pumped_storage": "storage"}
_SPARE = [
    ("#882255", "#c4568d"),
    ("#44aa99", "#44aa9a"),
    ("#999933", "#aaaa44"),
    ("#cc6677", "#dd8896"),
    ("#117733", "#2f9954"),
    ("#ddcc77", "#ddcc78"),
    ("#aa4499", "#cc77bd"),
]
_SERIES = [
    ("#48525f", "#c9d1dc"),
    ("#0072b2", "#3d9fdc"),
    ("#d55e00", "#f07f2a"),
    ("#009e73", "#22bf94"),
    ("#cc79a7", "#dd92bc"),
    ("#e69f00", "#f2c14a"),
    ("#56b4e9", "#a3dbfb"),
]
_TINT_CONTRAST = 1.35  # with an hour that is off
_TEXT_CONTRAST = 4.5  # WCAG's least for small text


def _mix(colour: str, ground: str, share: float) -> str:
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(ground[1:]), strict=True)
    return "#" + bytes(round(share * own + (1 - share) * under) for own, under in channels).hex()


def _luminance(colour: str) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in bytes.fromhex(colour[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(one: str, other: str) -> float:
    """As WCAG has it: from 1 for the same lightness to 21 for black and white."""
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def _shades(colour: str, scheme: int) -> list[str]:
    """From faint to full, but never the colour itself, which has another counterpart in the dark."""
    return [_mix(colour, _INTERFACE["surface"][scheme], percent / 100) for percent in range(5, 100, 5)]


def _behind_text(colour: str, scheme: int) -> str:
    shades = reversed(_shades(colour, scheme))
    return next(shade for shade in shades if contrast(shade, _INTERFACE["text"][scheme]) >= _TEXT_CONTRAST)


def _tint(colour: str, scheme: int) -> str:
    shades = _shades(colour, scheme)[:-1]
    return next((shade for shade in shades if contrast(shade, _INTERFACE["off"][scheme]) >= _TINT_CONTRAST), shades[-1])


def _dark_colours() -> dict[str, str]:
    fills = [*_KINDS.values(), *_SPARE]
    shades = [(shade(light, 0), shade(dark, 1)) for shade in (_tint, _behind_text) for light, dark in fills]
    return dict([*_INTERFACE.values(), *fills, *shades, *_SERIES])


DARK_COLOURS = _dark_colours()


@dataclass(frozen=True)
class Theme:
    """Figures fill whatever holds them; `width_px` only chooses how much they try to fit across."""

    width_px: int = 900

    text = _INTERFACE["text"][0]
    muted = _INTERFACE["muted"][0]
    grid = _INTERFACE["grid"][0]
    surface = _INTERFACE["surface"][0]
    off = _INTERFACE["off"][0]
    hatch = _INTERFACE["hatch"][0]
    accent = _INTERFACE["accent"][0]
    better = _INTERFACE["better"][0]
    worse = _INTERFACE["worse"][0]

    @property
    def narrow(self) -> bool:
        return self.width_px < 560

    def series(self, index: int) -> str:
        """For lines that are not fuels, such as the runs of a comparison."""
        return _SERIES[index % len(_SERIES)][0]

    def colour(self, kind: str) -> str:
        """The same in every chart and every run, for kinds of the user's own too."""
        key = kind.strip().lower().replace(" ", "_").replace("-", "_")
        spare = _SPARE[crc32(key.encode(errors="replace")) % len(_SPARE)]
        return _KINDS.get(_SAME_COLOUR_AS.get(key, key), spare)[0]

    def colours(self, kinds: Iterable[str]) -> dict[str, str]:
        """As `colour`, but a kind whose colour is taken gets a free one while any is left."""
        chosen: dict[str, str] = {}
        for kind in sorted(set(kinds), key=lambda kind: (kind not in _KINDS, kind)):
            candidates = [self.colour(kind), *(light for light, _ in _SPARE)]
            chosen[kind] = next((free for free in candidates if free not in chosen.values()), candidates[0])
        return chosen

    def tint(self, colour: str) -> str:
        """A kind's colour, as faint as it can be and still differ from `off`."""
        return _tint(colour, 0)

    def behind_text(self, colour: str) -> str:
        """A kind's colour, as full as it can be with `text` still easy to read on it."""
        return _behind_text(colour, 0)


def escape(text: str) -> str:
    """Plotly reads tags in any label, and %{...} in hover templates."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def text_width(text: str) -> int:
    """In Latin letters. A Chinese one takes the room of two."""
    return sum(2 if east_asian_width(letter) in ("W", "F") else 1 for letter in text)


def shorten(text: str, length: int) -> str:
    """The middle goes, because names that begin alike tend to differ at the end."""
    if (width := text_width(text)) <= length:
        return text
    letters = length * len(text) // width
    tail = letters // 3
    return f"{text[: letters - tail - 1]}…{text[len(text) - tail :]}"
