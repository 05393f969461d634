"""Expands terms into weighted parities of bits, which is the Walsh expansion of a function on bits.

A parity is a tuple of bits in order, and stands for the product of their signs 1 - 2x. The empty one is 1.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import csr_array

from ...compiler.errors import InputError
from ..instances import net_sums, parity_rows
from ..limits import MOST_CONSTRAINTS, MOST_EXPANDED
from .model import BIT, Model, Term, steps_of

Parities = dict[tuple[int, ...], float]

SHORT = 6  # literals; a product of k bits is 2^k - 1 parities, so a longer one is split
_PIECE = 4  # literals in each part of a split product


class Expansion:
    """A sum of weighted parities, which is to be maximised, and grows term by term.

    Where it has auxiliary bits, the sum of the terms is its greatest value over those.
    """

    def __init__(self, model: Model) -> None:
        self.ranges = list(model.ranges)  # and then BIT for each auxiliary bit
        self.starts = list(model.starts)
        self._numbers: dict[tuple[int, ...], int] = {(): 0}
        self._groups = array("q")
        self._weights = array("d")

    @property
    def bits(self) -> int:
        return self.starts[-1]

    def new_bit(self) -> int:
        """The literal of a new auxiliary bit."""
        self.ranges.append(BIT)
        self.starts.append(self.bits + 1)
        return len(self.ranges)

    def add(self, parities: Parities, factor: float, place: str) -> None:
        for parity, weight in parities.items():
            self._groups.append(self._numbers.setdefault(parity, len(self._numbers)))
            self._weights.append(factor * weight)
        if len(self._numbers) > MOST_CONSTRAINTS + 1:
            raise too_many(place, f"by here the model has over {MOST_CONSTRAINTS:,} parities")
        if len(self._groups) > MOST_EXPANDED:
            raise too_many(place, f"by here the terms make over {MOST_EXPANDED:,} parities before merging")

    def add_term(self, term: Term, factor: float, place: str) -> None:
        for part in self._short_terms(term._replace(coefficient=factor * term.coefficient)):
            self.add(self.of_term(part, place), 1, place)

    def of_sum(self, terms: Iterable[Term], place: str) -> Parities:
        """With no auxiliary bit, however long the terms are."""
        parities: Parities = defaultdict(float)
        for term in terms:
            for parity, weight in self.of_term(term, place).items():
                parities[parity] += weight
        return {parity: weight for parity, weight in parities.items() if weight}

    def of_term(self, term: Term, place: str) -> Parities:
        """An OR is 1 - Π (1 - l), and an XOR is (1 - Π (1 - 2l)) / 2, over the literals l."""
        coefficient, literals, kind = term
        outside, inside, constant, slope = {
            "product": (0, 1, 0, 1),
            "or": (1, -1, 1, -1),
            "xor": (0.5, -0.5, 1, -2),
        }[kind]
        parities: Parities = {(): inside * coefficient}
        for literal in sorted(literals, key=abs):
            parities = product(parities, self._of_literal(literal, constant, slope), place)
        parities[()] = parities.get((), 0) + outside * coefficient
        return parities

    def _of_literal(self, literal: int, constant: float, slope: float) -> Parities:
        """constant + slope · literal."""
        if literal < 0:
            constant, slope = constant + slope, -slope
        values, start = self.ranges[abs(literal) - 1], self.starts[abs(literal) - 1]
        middle = constant + slope * (values[0] + values[-1]) / 2
        parities: Parities = {(): middle} if middle else {}
        return parities | {(bit,): -slope * step / 2 for bit, step in enumerate(steps_of(values), start)}

    def _short_terms(self, term: Term) -> Iterator[Term]:
        """Terms whose sum, at the best setting of any new bits, is this one."""
        coefficient, literals, kind = term
        if len(literals) <= SHORT or kind == "xor" or any(self.ranges[abs(k) - 1] != BIT for k in literals):
            yield term
        elif kind == "or":
            yield Term(coefficient, ())
            yield from self._short_terms(Term(-coefficient, tuple(-literal for literal in literals)))
        elif len(distinct := tuple(dict.fromkeys(literals))) <= SHORT:
            yield Term(coefficient, distinct)
        elif coefficient and len(set(map(abs, distinct))) == len(distinct):  # or else it is always 0
            yield from (self._reward if coefficient > 0 else self._chain)(coefficient, distinct)

    def _reward(self, gain: float, literals: tuple[int, ...]) -> Iterator[Term]:
        """A product of k bits is the greatest value of y (Σ l - k + 1), over one more bit y."""
        switch = self.new_bit()
        yield Term(gain * (1 - len(literals)), (switch,))
        yield from (Term(gain, (literal, switch)) for literal in literals)

    def _chain(self, loss: float, literals: tuple[int, ...]) -> Iterator[Term]:
        """A product A B of bits is the least value of A (1 - y) + y B, over one more bit y."""
        carried, start = literals[0], 1
        while len(literals) - start >= _PIECE:
            link = self.new_bit()
            yield Term(loss, (carried, *literals[start : start + _PIECE - 2], -link))
            carried, start = link, start + _PIECE - 2
        yield Term(loss, (carried, *literals[start:]))

    def net_weights(self) -> np.ndarray:
        """Of each distinct parity so far. The first is the constant."""
        return net_sums(np.array(self._groups), np.array(self._weights), len(self._numbers))

    def merged(self) -> tuple[csr_array, np.ndarray, float]:
        """A row and a weight for each parity that does not cancel, and the constant."""
        weights = self.net_weights()
        kept = [parity for parity, weight in zip(self._numbers, weights, strict=True) if parity and weight]
        owners = np.repeat(np.arange(len(kept)), [len(parity) for parity in kept])
        bits = np.array([bit for parity in kept for bit in parity], np.int64)
        rows = parity_rows(owners, bits, (len(kept), self.bits))
        return rows, weights[1:][weights[1:] != 0], float(weights[0])


def product(first: Parities, second: Parities, place: str) -> Parities:
    if len(first) * len(second) > 2 * MOST_CONSTRAINTS:  # a square has each pair twice
        raise too_many(place, f"this expands to over {MOST_CONSTRAINTS:,} parities")
    parities: Parities = {}
    for left, weight in first.items():
        for right, factor in second.items():
            are_in_order = not left or not right or left[-1] < right[0]
            parity = left + right if are_in_order else tuple(sorted(set(left).symmetric_difference(right)))
            parities[parity] = parities.get(parity, 0) + weight * factor
    return parities


def too_many(place: str, cause: str) -> InputError:
    return InputError(place, cause, "Give a smaller model, or shorter terms and constraints")
