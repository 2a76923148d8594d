"""Fills a report's template, with everything that it needs inside the one file."""

import base64
import hashlib
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from htgs.charts.table import figure_table
from htgs.charts.theme import GRAPH_CONFIG, Theme

THEME = Theme(width_px=900)  # report.css shrinks this width to the paper's
_TALLEST_PRINTED_PX = 1120  # what fits on a page of A4 or Letter beneath two headings


def render(template: str, **content: Any) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure_table": figure_table, "cell": _cell}
    environment.globals |= {"tallest_printed_px": _TALLEST_PRINTED_PX, "theme": THEME, "config": GRAPH_CONFIG}
    scripts = [get_plotlyjs(), (files(__package__) / "templates" / "draw.js").read_text("utf-8")]
    hashes = [base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts]
    page = environment.get_template(template).render(scripts=scripts, hashes=hashes, version=version("htgs"), **content)
    return page.encode("utf-8", "replace")


def _cell(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:,}".replace("-", "−")
