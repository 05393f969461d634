"""A model in its own variables: what it is worth, what it forbids, and how bits spell its values."""

import functools
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...compiler.errors import InputError
from .. import arguments

BIT = range(2)
SPIN = range(1, -2, -2)  # so the bit 0 stands for +1
LARGEST_VALUE = 10**9  # of an integer variable

Kind = Literal["product", "or", "xor"]


class Term(NamedTuple):
    """A coefficient times the product of some literals or, on bits, times their OR or their XOR.

    The literal k is the k-th variable, counting from 1, and -k is 1 minus that variable.
    """

    coefficient: float
    literals: tuple[int, ...]
    kind: Kind = "product"


class Constraint(NamedTuple):
    """low ≤ Σ terms ≤ high. All its numbers are whole, so that no tolerance decides whether it holds."""

    low: int
    high: int
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Model:
    """The objective and the hard constraints of an input, before they became weighted parities.

    The problem's bits are those of each variable in turn, and then the `auxiliary` ones.

    Attributes:
        ranges: The values that each variable takes.
        objective: The terms that add up to the input's own objective.
        constraints: What a feasible assignment meets.
        auxiliary: How many bits serve only as slack, or to split long terms.
        penalty: The least that breaking a constraint costs, in the objective's unit.
        safe_penalty: A penalty that is proven to keep the optimum.

    >>> one_of_two = Constraint(0, 1, (Term(1, (1,)), Term(1, (2,))))
    >>> model = Model((BIT, range(5)), (Term(3, (1,)), Term(2, (2,))), (one_of_two,))
    >>> model.value([[1, 0], [1, 4]]), model.feasible([[1, 0], [1, 4]])
    (array([ 3., 11.]), array([ True, False]))
    """

    ranges: tuple[range, ...] = field(repr=False)
    objective: tuple[Term, ...] = field(repr=False)
    constraints: tuple[Constraint, ...] = field(default=(), repr=False)
    auxiliary: int = 0
    penalty: float = 0.0
    safe_penalty: float = 0.0

    @functools.cached_property
    def starts(self) -> tuple[int, ...]:
        """The place of each variable's first bit, and last that of the first auxiliary bit."""
        return (0, *itertools.accumulate((len(values) - 1).bit_length() for values in self.ranges))

    @property
    def bits(self) -> int:
        return self.starts[-1] + self.auxiliary

    @property
    def is_penalised(self) -> bool:
        """Whether the problem's score can be worse than the `value` of the same assignment."""
        return bool(self.constraints or self.auxiliary)

    def decoded(self, bits: np.ndarray) -> np.ndarray:
        """The variables' values, along the last axis, from all of the `bits`."""
        steps = np.array([step for values in self.ranges for step in steps_of(values)], np.int64)
        running = np.zeros((*bits.shape[:-1], len(steps) + 1), np.int64)
        np.cumsum(bits[..., : len(steps)] * steps, axis=-1, out=running[..., 1:])
        firsts = np.array([values.start for values in self.ranges])
        return (firsts + np.diff(running[..., list(self.starts)])).astype(np.int32)

    def value(self, values: ArrayLike) -> Any:
        """The objective with no penalty, for a value of each variable, or for each row of a table of them."""
        table = self._table(values)
        columns = np.ascontiguousarray(np.moveaxis(table, -1, 0), float)
        return np.zeros(table.shape[:-1]) + total(self.objective, columns)

    def feasible(self, values: ArrayLike) -> Any:
        """Whether all bounds and constraints hold, for a value of each variable, or each row of a table."""
        table = self._table(values)
        rows = table.reshape(-1, len(self.ranges))
        firsts, lasts, steps = np.array([(*ends(one), one.step) for one in self.ranges]).T
        is_feasible = ((firsts <= rows) & (rows <= lasts) & ((rows - firsts) % steps == 0)).all(axis=1)
        columns = np.ascontiguousarray(np.where(is_feasible[:, None], rows, firsts).T, np.int64)
        for constraint in self.constraints:
            if not is_feasible.any():
                break
            is_feasible &= holds(constraint, columns, self.ranges)
        return is_feasible.reshape(table.shape[:-1])[()]

    def _table(self, values: ArrayLike) -> np.ndarray:
        table = arguments.numbers("values", values)
        if table.shape[-1:] != (len(self.ranges),):
            remedy = f"Give {len(self.ranges)} values for each assignment, as `origin.assignment` does"
            raise InputError("values", f"the shape is {table.shape}", remedy)
        return table


def steps_of(values: range) -> list[int]:
    """What each bit adds to the first value: 1, 2, 4 and so on, and last what just reaches the end.

    So every setting of the bits is one of the values, and bounds need no penalty.

    >>> steps_of(range(3, 14)), steps_of(SPIN)
    ([1, 2, 4, 3], [-2])
    """
    width = len(values) - 1
    powers = [1 << place for place in range(width.bit_length() - 1)]
    return [values.step * step for step in [*powers, width - sum(powers)] if step]


def ends(values: range) -> tuple[int, int]:
    """The least and the greatest."""
    return (values[0], values[-1]) if values.step > 0 else (values[-1], values[0])


def extremes(term: Term, ranges: Sequence[range]) -> tuple[float, float]:
    """Bounds on a term's value from below and above. They are whole numbers if its coefficient is."""
    if term.kind != "product":
        most = term.coefficient if term.literals else 0
        return min(0, most), max(0, most)
    least = most = term.coefficient
    for literal in term.literals:
        factors = [end if literal > 0 else 1 - end for end in ends(ranges[abs(literal) - 1])]
        corners = [bound * factor for bound in (least, most) for factor in factors]
        least, most = min(corners), max(corners)
    return least, most


def reach(terms: Iterable[Term], ranges: Sequence[range]) -> float:
    """A bound on the size of any partial sum of the terms."""
    return sum(max(abs(term.coefficient), *map(abs, extremes(term, ranges))) for term in terms)


def total(terms: Iterable[Term], columns: np.ndarray | Mapping[int, np.ndarray]) -> Any:
    """Σ terms, where `columns[k]` has the values of the variable k + 1."""
    return sum(term.coefficient * _factor(term, columns) for term in terms)


def holds(
    constraint: Constraint, columns: np.ndarray | Mapping[int, np.ndarray], ranges: Sequence[range]
) -> Any:
    """In exact arithmetic, for `columns` of 64-bit integers as `total` takes them."""
    if reach(constraint.terms, ranges) >= 2**62:
        columns = {place: columns[place].astype(object) for place in variables_of(constraint.terms)}
    sums = total(constraint.terms, columns)
    return (constraint.low <= sums) & (sums <= constraint.high)


def variables_of(terms: Iterable[Term]) -> list[int]:
    """Their places, from 0 and in order."""
    return sorted({abs(literal) - 1 for term in terms for literal in term.literals})


def _factor(term: Term, columns: np.ndarray | Mapping[int, np.ndarray]) -> Any:
    values = [columns[one - 1] if one > 0 else 1 - columns[-one - 1] for one in term.literals]
    if term.kind == "or":
        return 1 - math.prod(1 - value for value in values)
    return sum(values) % 2 if term.kind == "xor" else math.prod(values)
