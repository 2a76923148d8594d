"""The solver's settings, folded away."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html
from dash.development.base_component import Component

from htgs.solver.settings import Settings, parse_settings
from htgs.store import Run
from htgs.web.components import fold
from htgs.web.saved import stored

FIELDS = {"setting": ALL}
START_FROM_SHOWN = "start-from-shown"

METHODS = {
    "hybrid": "Hybrid: genetic algorithm, then a proof",
    "ga": "Genetic algorithm",
    "paper": "The 1998 paper's algorithm",
    "exact": "Exact solver",
}
_ORDERS = {"rivers_first": "Rivers first", "storage_first": "Pumped storage first"}
_CHOICES = {
    "method": ("Method", "Hybrid answers in seconds, and then closes the margin.", METHODS),
    "order": ("Order of plants", "For the paper's algorithm only.", _ORDERS),
}
_NUMBERS = {
    "population": ("Population", "Schedules kept", 10),
    "generations": ("Generations", "Steps of the search", 50),
    "crossover_rate": ("Crossover rate", "0 to 1", 0.05),
    "mutation_rate": ("Mutation rate", "0 to 1", 0.01),
    "k": ("k", "Favours the cheapest", 10),
    "seed": ("Seed", "Repeats a run", 1),
    "seconds": ("Time limit", "Seconds", 5),
    "gap": ("Optimality gap", "Percent to prove", 0.05),
}
_KEYS = [*_CHOICES, *_NUMBERS]


def section(chosen: Settings) -> Component:
    choices = [
        dmc.Select(
            id={"setting": key},
            label=label,
            description=hint,
            data=[{"value": value, "label": text} for value, text in options.items()],
            value=getattr(chosen, key),
            allowDeselect=False,
            className=f"setting-{key}",
        )
        for key, (label, hint, options) in _CHOICES.items()
    ]
    numbers = [
        dmc.NumberInput(
            id={"setting": key},
            label=label,
            description=hint,
            value=getattr(chosen, key),
            placeholder="Automatic",
            step=step,
            className=f"setting-{key}",
            allowNegative=False,
            hideControls=True,
        )
        for key, (label, hint, step) in _NUMBERS.items()
    ]
    start = dmc.Checkbox(id=START_FROM_SHOWN, label="Start from the schedule shown", checked=False)
    body = fold("Solver settings", *choices, html.Div(numbers, className="setting-grid"), start)
    return html.Div(body, id="search-settings", className="input-group")


def read(values: list[Any]) -> Settings:
    """From the fields' values, in the order of the page. Raises InputError."""
    return parse_settings({key: value for key, value in zip(_KEYS, values, strict=False) if value not in (None, "")})


def for_form(run: Run) -> Settings:
    """A tighter proof is asked for once: the next what-if should be quick again."""
    if not run.checks:
        return run.settings
    checked = stored(run.checks)
    return for_form(checked) if checked else Settings(seed=run.settings.seed)


def differences(before: Settings, after: Settings) -> list[str]:
    """Phrases such as "seed 3"."""
    return [_phrase(key, getattr(after, key)) for key in _KEYS if getattr(before, key) != getattr(after, key)]


def _phrase(key: str, value: Any) -> str:
    if key in _CHOICES:
        label, _, options = _CHOICES[key]
        return f"{label}: {options[value]}".lower()
    return f"{_NUMBERS[key][0].lower()} {'automatic' if value is None else f'{value:.10g}'}"
