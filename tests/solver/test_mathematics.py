"""The page of mathematics leads to code that exists, and that code leads back."""

import re
from importlib import import_module

import pytest

from tests.support import ROOT

PAGE = (ROOT / "docs" / "mathematics.md").read_text(encoding="utf-8")
EQUATIONS = re.findall(r"^\| ([A-Z]\d) \|.*\| `([\w/]+\.py)` \|(?: `(\w+)\.(\w+)` \|)?$", PAGE, re.MULTILINE)
SOLVER = ROOT / "htgs" / "solver"


@pytest.mark.parametrize(("label", "file", "module", "check"), EQUATIONS)
def test_an_equation_names_its_code_and_its_check(label, file, module, check):
    assert f"({label})" in (SOLVER / file).read_text(encoding="utf-8")
    assert not module or callable(getattr(import_module(f"htgs.audit.{module}"), check))


def test_every_label_in_the_solver_is_on_the_page():
    code = "".join(file.read_text(encoding="utf-8") for file in SOLVER.rglob("*.py"))
    assert set(re.findall(r"\(([A-Z]\d)\)", code)) == {label for label, *_ in EQUATIONS}
