"""Is a schedule allowed, and what does it cost? Recomputed from the scenario's fields, with no code from the solver."""

from collections.abc import Iterator
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from htgs.audit import system
from htgs.audit.books import CHECKS, Books
from htgs.audit.report import BURNING_PARTS, COST_PARTS, SHORTAGE_PARTS, Account, AuditReport, Violation
from htgs.scenario import REGISTRY, Scenario
from htgs.schedule import Schedule

__all__ = ["BURNING_PARTS", "COST_PARTS", "SHORTAGE_PARTS", "Account", "AuditReport", "Violation", "audit"]

for _module in iter_modules(__path__):  # so that a new file's `@checks` counts, with no list to keep
    import_module(f"{__name__}.{_module.name}")


def audit(scenario: Scenario, schedule: Schedule) -> AuditReport:
    """Checks every rule of the model and recomputes the cost. What breaks a rule is still priced as it stands."""
    if not schedule.feasible:
        return AuditReport([Violation("status", "The result is marked infeasible, so it holds no schedule.")])
    if mismatches := list(_mismatches(scenario, schedule)):
        return AuditReport(mismatches)
    books = Books(scenario, schedule)
    for table in REGISTRY.values():  # in order: limits add up what the thermal units burnt
        if table.result:
            for row in table.rows(scenario):
                CHECKS[table.key](books, row, table.results(schedule).get(row.name))
    system.check_balance(books)
    system.check_reserve(books)
    system.check_claims(books)
    return books.report


def _mismatches(scenario: Scenario, schedule: Schedule) -> Iterator[Violation]:
    def lengths(series: Any, name: str | None = None) -> Iterator[Violation]:
        for key, values in series:
            if values is not None and len(values) != scenario.hours:
                yield Violation("shape", f"{key} has {len(values)} values for {scenario.hours} h", name=name)

    for table in REGISTRY.values():
        expected, given = dict.fromkeys(row.name for row in table.rows(scenario)), table.results(schedule)
        for name in expected:
            if table.kind and name not in given:
                yield Violation("shape", f"is missing from {table.key}", name=name)
        for name, series in given.items():
            if name not in expected:
                yield Violation("shape", f"is not in the scenario's {table.key} table", name=name)
            yield from lengths(series, name)
    yield from lengths([("unserved_mw", schedule.unserved_mw or None)])
