"""Works out simple formulas that were saved with no result, as programs other than Excel save them.

Arithmetic, references and a few functions are known. Anything else is marked unreadable, never guessed.
"""

import math
import operator
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from statistics import fmean
from typing import Any

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import range_boundaries

from htgs.files.limits import MAX_CELLS
from htgs.files.workbook.sheet import Sheet, Unreadable

Address = tuple[str, int, int]  # sheet, row, column

_NO_RESULT = Unreadable("has a formula with no saved result; open the workbook in Excel and save it, or type the value")
_OPERATORS: dict[str, tuple[int, Callable[[float, float], float]]] = {  # precedence, meaning
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "^": (3, math.pow),
}
_FUNCTIONS: dict[str, Any] = {
    "SUM": lambda *numbers: math.fsum(numbers),
    "AVERAGE": lambda *numbers: fmean(numbers),
    "MIN": lambda *numbers: min(numbers),
    "MAX": lambda *numbers: max(numbers),
    "ABS": abs,
    "ROUND": lambda value, digits: float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -int(digits), ROUND_HALF_UP)),
    "TRUE": lambda: True,
    "FALSE": lambda: False,
}
_CANNOT_TELL = (ArithmeticError, LookupError, RecursionError, TokenizerError, TypeError, ValueError)


def work_out(sheets: list[Sheet], formulas: dict[Address, str]) -> None:
    """Fills each formula's cell that holds no value."""
    calculator = _Calculator(sheets, formulas)
    for name, row, column in formulas:
        calculator.value(name, row, column)


class _Calculator:
    def __init__(self, sheets: list[Sheet], formulas: dict[Address, str]) -> None:
        self.sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        self.formulas = formulas
        self.lookups_left = MAX_CELLS

    def value(self, name: str, row: int, column: int) -> Any:
        sheet = self.sheets[name.casefold()]
        formula = self.formulas.get((sheet.name, row, column))
        if formula is not None and sheet.value(row, column) is None:
            sheet.rows += [[] for _ in range(row + 1 - len(sheet.rows))]
            sheet.rows[row] += [None] * (column + 1 - len(sheet.rows[row]))
            sheet.rows[row][column] = _NO_RESULT  # what a formula finds if it leads back to itself
            with suppress(*_CANNOT_TELL):
                sheet.rows[row][column] = self._result(formula, sheet.name)
        return sheet.value(row, column)

    def _result(self, formula: str, sheet: str) -> Any:
        tokens = deque(token for token in Tokenizer(formula).items if token.type != Token.WSPACE)
        result = _single(self._expression(tokens, sheet))
        if tokens:
            raise ValueError(formula)
        return 0 if result is None else result

    def _expression(self, tokens: deque[Token], sheet: str, above: int = 0) -> Any:
        left = self._operand(tokens, sheet)
        while tokens and tokens[0].type == Token.OP_IN and _OPERATORS[tokens[0].value][0] > above:
            precedence, apply = _OPERATORS[tokens.popleft().value]
            left = apply(_number(left), _number(self._expression(tokens, sheet, precedence)))
        return left

    def _operand(self, tokens: deque[Token], sheet: str) -> Any:
        token = tokens.popleft()
        value: Any
        if token.type == Token.OP_PRE:
            value = _number(self._operand(tokens, sheet)) * (-1 if token.value == "-" else 1)
        elif token.type == Token.PAREN and token.subtype == Token.OPEN:
            (value,) = self._arguments(tokens, sheet)
        elif token.type == Token.FUNC:
            arguments = [number for argument in self._arguments(tokens, sheet) for number in _numbers(argument)]
            value = _FUNCTIONS[token.value[:-1].upper()](*arguments)
        elif token.subtype == Token.RANGE:
            value = self._range(token.value, sheet)
        elif token.subtype == Token.TEXT:
            value = token.value[1:-1].replace('""', '"')
        else:
            value = token.value == "TRUE" if token.subtype == Token.LOGICAL else float(token.value)
        while tokens and tokens[0].type == Token.OP_POST:
            tokens.popleft()
            value = _number(value) / 100
        return value

    def _arguments(self, tokens: deque[Token], sheet: str) -> list[Any]:
        arguments: list[Any] = []
        while tokens[0].subtype != Token.CLOSE:
            if arguments and tokens.popleft().type != Token.SEP:
                raise ValueError("no comma between arguments")
            arguments.append(self._expression(tokens, sheet))
        tokens.popleft()
        return arguments

    def _range(self, reference: str, sheet: str) -> list[Any]:
        other, _, cells = reference.rpartition("!")
        name = other.strip("'").replace("''", "'") or sheet
        left, top, right, bottom = range_boundaries(cells)
        self.lookups_left -= abs(bottom - top + 1) * abs(right - left + 1)
        if self.lookups_left < 0 or not (1 <= top <= bottom and left <= right):
            raise ValueError(reference)
        return [self.value(name, row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]


def _single(value: Any) -> Any:
    (only,) = value if isinstance(value, list) else [value]
    return only


def _number(value: Any) -> float:
    return float(_single(value) or 0)


def _numbers(argument: Any) -> list[float]:
    """As in Excel, a function passes over the text and the blanks in a range."""
    if not isinstance(argument, list):
        return [_number(argument)]
    return [_number(value) for value in argument if not isinstance(value, str | bool | None)]
