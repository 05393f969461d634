"""Constraints and bounds, as LP and OPB files state them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...problems.models.draft import Condition, Variable
from ...problems.models.model import Term
from .expressions import Parser, Polynomial, Token, is_constant, terms_of
from .source import Source, quoted

# In an LP file < means ≤, as no solver has strict inequalities.
_RELATIONS = {"<=": "<", "=<": "<", "<": "<", ">=": ">", "=>": ">", ">": ">", "=": "=", "==": "="}
_TURNED = {"<": ">", ">": "<", "=": "="}
_INFINITE = 1e20  # solvers write this, or more, for no bound


def without_label(tokens: Sequence[Token]) -> tuple[str | None, Sequence[Token]]:
    """The name before a colon, if there is one, and the rest."""
    has_label = len(tokens) > 1 and tokens[1].text == ":"
    return (tokens[0].text, tokens[2:]) if has_label else (None, tokens)


def read_condition(parser: Parser, statement: Sequence[Token]) -> Condition:
    terms, low, high = _stated(parser, statement)
    return Condition(
        statement[0].place, terms, -math.inf if low is None else low, math.inf if high is None else high
    )


def first_strict(tokens: Iterable[Token]) -> Token | None:
    return next((token for token in tokens if token.text in ("<", ">")), None)


def note_strict(source: Source, tokens: Iterable[Token]) -> None:
    if sign := first_strict(tokens):
        source.notes.append(f"The {sign.text} on {sign.place} was read as {sign.text}=, as solvers read it.")


def is_one_variable(terms: Sequence[Term]) -> bool:
    return len(terms) == 1 and len(terms[0].literals) == 1 and terms[0].literals[0] > 0


def _stated(
    parser: Parser, statement: Sequence[Token]
) -> tuple[tuple[Term, ...], float | None, float | None]:
    """The terms and any bounds of their sum, from two sides and a relation, or a sum between two numbers."""
    first = statement[0]
    sides, relations = _split(without_label(statement)[1])
    if not relations:
        raise first.refusal("this constraint has no <=, >= or =", "Add one, and its other side")
    values = [_side(parser, side) for side in sides]
    if len(relations) == 1:
        (left, right), relation = values, relations[0]
        if is_constant(left):
            left, right, relation = right, left, _TURNED[relation]
        limit = right.pop((), 0.0)
        terms = terms_of(left) + terms_of({literals: -value for literals, value in right.items()})
        return terms, None if relation == "<" else limit, None if relation == ">" else limit
    if relations not in (["<", "<"], [">", ">"]) or not is_constant(values[0]) or not is_constant(values[2]):
        cause = "several relations follow each other, and are no range such as 1 <= x + y <= 4"
        raise first.refusal(cause, "Give each constraint its own line, or a name and a colon")
    lower, middle, upper = values if relations[0] == "<" else values[::-1]
    return terms_of(middle), lower[()], upper[()]


def _split(tokens: Sequence[Token]) -> tuple[list[list[Token]], list[str]]:
    sides: list[list[Token]] = [[]]
    relations = []
    for token in tokens:
        if token.text == "->":
            raise token.refusal("an indicator constraint is not read", "Write it as a linear one")
        if token.kind != "relation" and token.text != "!=":
            sides[-1].append(token)
        elif token.text not in _RELATIONS:
            raise token.refusal(f"{quoted(token.text)} is not a relation that is read", "Use <=, >= or =")
        elif not sides[-1] or token is tokens[-1]:
            raise token.refusal(f"{token.text} has nothing on one side", "Complete the constraint")
        else:
            relations.append(_RELATIONS[token.text])
            sides.append([])
    return sides, relations


def _side(parser: Parser, tokens: list[Token]) -> Polynomial:
    *signs, last = tokens
    is_infinite = last.text.lower() in ("inf", "infinity") or (
        last.kind == "number" and float(last.text) >= _INFINITE
    )
    if is_infinite and all(token.is_sign for token in signs):
        return {(): math.prod(-1 for token in signs if token.text == "-") * math.inf}
    return parser.polynomial(tokens)


@dataclass
class Declarations:
    """What a file says of its variables, by their numbers. Otherwise one is continuous, and 0 or more."""

    parser: Parser
    lows: dict[int, float] = field(default_factory=dict)
    highs: dict[int, float] = field(default_factory=dict)
    integers: set[int] = field(default_factory=set)
    binaries: set[int] = field(default_factory=set)

    def bound(self, statement: Sequence[Token]) -> None:
        """Such as `x >= -3` or `0 <= 2 x <= 9`. A side that it does not state stays as it is."""
        terms, low, high = _stated(self.parser, statement)
        if not is_one_variable(terms):
            raise statement[0].refusal("this is not a bound on one variable", "Write it as in 0 <= x <= 5")
        factor, (number,), _ = terms[0]
        for bounds, limit in zip(
            (self.lows, self.highs), (low, high) if factor > 0 else (high, low), strict=True
        ):
            if limit is not None:
                bounds[number] = limit / factor

    def free(self, name: Token) -> None:
        self.lows[self.parser.number_of(name)] = -math.inf

    def declare(self, names: Sequence[Token], *, binary: bool) -> None:
        for name in names:
            if name.kind != "name":
                raise name.refusal(f"{quoted(name.text)} is not a variable's name", "List only names here")
            (self.binaries if binary else self.integers).add(self.parser.number_of(name))

    def variables(self) -> tuple[Variable, ...]:
        return tuple(self._variable(name, number) for name, number in self.parser.numbers.items())

    def _variable(self, name: str, number: int) -> Variable:
        low, high, place = (
            self.lows.get(number, 0),
            self.highs.get(number, math.inf),
            self.parser.places[name],
        )
        if number in self.binaries:
            return Variable(name, place, "integer", max(low, 0), min(high, 1))
        return Variable(name, place, "integer" if number in self.integers else "real", low, high)
