"""Reasons why a day cannot be served, beyond what the blocks' slacks say."""

from htgs.scenario import Scenario
from htgs.scenario.registry import REGISTRY
from htgs.schedule import Shortfall
from htgs.solver.availability import Availability
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import relax
from htgs.solver.programs.system import System
from htgs.text import amount, hour_ranges

_MOST_OUTAGES = 5  # that are named
_LESS = 0.5


def stuck_units(problem: Problem) -> list[Shortfall]:
    """Units that may neither run nor stop in hour 1."""
    units = problem.units
    return [
        Shortfall(
            kind="unit",
            hour=1,
            plant=unit.name,
            detail=f"{unit.name} may not stop in hour 1, and its ramp cannot lift it from "
            f"{amount(unit.initial_mw or 0)} MW to its minimum output of {amount(unit.min_mw)} MW.",
        )
        for unit, stuck in zip(units.rows, (units.forced_on & units.forced_off).any(axis=1), strict=True)
        if stuck
    ]


def outages_to_blame(scenario: Scenario, shortfalls: list[Shortfall], relaxed_slack: float) -> list[Shortfall]:
    """The largest outages in the hours at fault, unless the relaxation lacks half as much with no outage at all."""
    if not scenario.outages or 0 < relaxed_slack * _LESS <= _slack_cost(scenario.model_copy(update={"outages": []})):
        return []
    rows = {row.name: row for table in REGISTRY.values() if table.reserve for row in table.rows(scenario)}
    available_mw = dict(zip(rows, Availability(scenario, list(rows.values())).mw, strict=True))
    at_fault, found = {shortfall.hour for shortfall in shortfalls}, []
    for outage in scenario.outages:
        hours = list(range(1, scenario.hours + 1)[outage.from_hour - 1 : outage.to_hour])
        holds = {
            hour for hour in hours if available_mw[outage.unit][hour - 1] == outage.available_mw
        }  # no other is lower
        if holds and (lost_mw := rows[outage.unit].max_mw - outage.available_mw) > 0:
            leaves = f"leaves {outage.unit} {amount(outage.available_mw)} MW"
            words = leaves if outage.available_mw else f"takes {outage.unit} out"
            detail = f'The outage "{outage.name}" {words} in {hour_ranges(hours)}.'
            weight = any(shortfall.plant == outage.unit for shortfall in shortfalls), lost_mw * len(at_fault & holds)
            found.append((weight, Shortfall(kind="outage", hour=hours[0], plant=outage.name, detail=detail)))
    found = [pair for pair in found if any(pair[0])] or found
    return [shortfall for _, shortfall in sorted(found, key=lambda pair: pair[0], reverse=True)[:_MOST_OUTAGES]]


def _slack_cost(scenario: Scenario) -> float:
    system = System(Problem(scenario))
    return system.slack_cost(relax(system).solution)
