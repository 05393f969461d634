"""Sums, products and relations as algebraic files write them, read into polynomials."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...compiler.errors import InputError
from ...problems.limits import MOST_CONSTRAINTS, MOST_EXPANDED
from ...problems.models.model import Term
from .source import quoted

Polynomial = dict[tuple[int, ...], float]  # the coefficient of each product of literals, as a `Term` has them

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_CLOSING = {"(": ")", "[": "]"}
_HIGHEST_POWER = 64
_DEEPEST = 50  # brackets within brackets
# Word processors and typeset pages put these in place of the plain signs.
_PLAIN_SIGNS = str.maketrans(
    {"≤": "<=", "≥": ">=", "–": "-", "·": "*", "×": "*", "⋅": "*", "²": "^2", "³": "^3"}
)


class Token(NamedTuple):
    kind: str  # number, name, relation or mark
    text: str
    line: int

    @property
    def place(self) -> str:
        return f"line {self.line}"

    @property
    def is_sign(self) -> bool:
        return self.text in ("+", "-")

    @property
    def ends_a_value(self) -> bool:
        return self.kind in ("number", "name") or self.text in (")", "]")

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(self.place, cause, remedy)


def token_pattern(name: str) -> re.Pattern[str]:
    """For a format whose variables are called as the pattern `name` says."""
    return re.compile(rf"(?P<number>{NUMBER})|(?P<name>{name})|(?P<relation>[<>=]+)|(?P<mark>\*\*|->|!=|\S)")


def tokens_of(line: int, text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    for found in pattern.finditer(text if text.isascii() else text.translate(_PLAIN_SIGNS)):
        yield Token(str(found.lastgroup), found[0], line)


@dataclass
class Parser:
    """Reads expressions, and numbers their variables from 1 in the order first met.

    Attributes:
        adjacent_names_multiply: Whether `x y` is a product. If not, it is a sign left out, and is refused.
        numbers_start_terms: Whether `2 x 3 y` is a sum.
        tilde_negates: Whether `~x` is 1 - x.
    """

    adjacent_names_multiply: bool = False
    numbers_start_terms: bool = False
    tilde_negates: bool = False
    numbers: dict[str, int] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)  # where each variable was first met
    _left: list[Token] = field(default_factory=list)  # the next one last
    _last: Token = field(init=False)  # the token taken last
    _work: int = 0

    def number_of(self, name: Token) -> int:
        self.places.setdefault(name.text, name.place)
        return self.numbers.setdefault(name.text, len(self.numbers) + 1)

    def polynomial(self, tokens: Sequence[Token]) -> Polynomial:
        self._left = list(reversed(tokens))
        whole = self._sum(0) if tokens else {}
        if self._left:
            raise self._misplaced(self._left[-1])
        return whole

    def _sum(self, depth: int) -> Polynomial:
        total = self._product(depth)
        while self._left and (
            self._left[-1].is_sign or (self.numbers_start_terms and self._is_next("number"))
        ):
            for literals, coefficient in self._product(depth).items():
                total[literals] = total.get(literals, 0) + coefficient
        return total

    def _product(self, depth: int) -> Polynomial:
        product = self._signed(depth)
        while True:
            if self._took("/"):
                product = self._times(product, {(): 1 / self._divisor(self._signed(depth))})
            elif self._took("*") or self._goes_on(product):
                product = self._times(product, self._signed(depth))
            else:
                return product

    def _goes_on(self, product: Polynomial) -> bool:
        """Whether another factor follows with no sign of multiplication."""
        starts_factor = self._is_next("name") or (bool(self._left) and self._left[-1].text in ("(", "[", "~"))
        return starts_factor and (self.adjacent_names_multiply or is_constant(product))

    def _signed(self, depth: int) -> Polynomial:
        sign = 1.0
        while self._took("+") or self._took("-"):
            sign = -sign if self._last.text == "-" else sign
        return {literals: sign * coefficient for literals, coefficient in self._power(depth).items()}

    def _power(self, depth: int) -> Polynomial:
        base = self._factor(depth)
        if not self._took("^") and not self._took("**"):
            return base
        exponent = self._next()
        if exponent.kind != "number" or float(exponent.text) not in range(_HIGHEST_POWER + 1):
            remedy = f"Give a whole number from 0 to {_HIGHEST_POWER}"
            raise exponent.refusal(f"{quoted(exponent.text)} cannot be a power", remedy)
        power: Polynomial = {(): 1.0}
        for _ in range(int(float(exponent.text))):
            power = self._times(power, base)
        return power

    def _factor(self, depth: int) -> Polynomial:
        token = self._next()
        if token.kind == "number":
            return {(): float(token.text)}
        if token.kind == "name":
            return {(self.number_of(token),): 1.0}
        if token.text == "~" and self.tilde_negates and self._is_next("name"):
            return {(-self.number_of(self._next()),): 1.0}
        if token.text not in _CLOSING:
            raise self._misplaced(token)
        if depth == _DEEPEST:
            raise token.refusal("the brackets are nested too deeply", f"Nest at most {_DEEPEST}")
        inner = self._sum(depth + 1)
        if not self._took(_CLOSING[token.text]):
            raise self._misplaced(self._left[-1]) if self._left else _unclosed(token)
        return _as_literal(inner)

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self._work += len(first) * len(second)
        if len(first) * len(second) > MOST_CONSTRAINTS or self._work > MOST_EXPANDED:
            raise self._last.refusal("multiplied out, the terms are too many", "Give a smaller model")
        product: Polynomial = {}
        for left, coefficient in first.items():
            for right, factor in second.items():
                literals = tuple(sorted(left + right))
                product[literals] = product.get(literals, 0) + coefficient * factor
        return product

    def _divisor(self, polynomial: Polynomial) -> float:
        if not is_constant(polynomial) or not polynomial[()]:
            raise self._last.refusal("this divides by a variable, or by 0", "Divide only by a number")
        return polynomial[()]

    def _is_next(self, kind: str) -> bool:
        return bool(self._left) and self._left[-1].kind == kind

    def _took(self, mark: str) -> bool:
        if is_there := bool(self._left) and self._left[-1].text == mark:
            self._next()
        return is_there

    def _next(self) -> Token:
        if not self._left:
            cause = f"nothing follows {quoted(self._last.text)}"
            raise self._last.refusal(cause, "Complete the expression, or check that the file is whole")
        self._last = self._left.pop()
        return self._last

    def _misplaced(self, token: Token) -> InputError:
        if token.kind in ("number", "name"):
            cause = f"no sign stands between {quoted(self._last.text)} and {quoted(token.text)}"
            return token.refusal(cause, "Put +, - or * between them")
        remedy = "Write a sum such as 3 x - 2.5 y"
        if token.text == ",":
            remedy = "Write numbers with a decimal point, and no commas"
        return token.refusal(f"{quoted(token.text)} cannot stand here", remedy)


def _unclosed(bracket: Token) -> InputError:
    return bracket.refusal(f"this {bracket.text} is never closed", f"Add the {_CLOSING[bracket.text]}")


def _as_literal(polynomial: Polynomial) -> Polynomial:
    """1 - x becomes one literal, or else a product of k such factors would be 2^k terms."""
    products = [literals for literals in polynomial if literals]
    if len(products) == 1 and len(products[0]) == 1 and polynomial.get(()) == -polynomial[products[0]]:
        return {(-products[0][0],): polynomial[()]}
    return polynomial


def is_constant(polynomial: Polynomial) -> bool:
    return not any(polynomial)


def terms_of(polynomial: Polynomial) -> tuple[Term, ...]:
    return tuple(Term(coefficient, literals) for literals, coefficient in polynomial.items() if coefficient)
