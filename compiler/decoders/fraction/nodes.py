"""Nodes: the points outside GF(q) at which the narrow decoder samples its polynomials and fractions.

A node is γ + t, for the γ of `QuadraticField` and a t in GF(q). It is a root of π = x² + x + t² + t + ν. The
value of a polynomial there is a *pair* of symbols, and is 0 by chance only once in q² times. The decoder
takes every such value that it divides by for non-zero, so it needs no branches.
"""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...algebra.quadratic_field import QuadraticField
from ...arithmetic.extension.inverses import inverse
from ...arithmetic.extension.linear import scale
from ...arithmetic.extension.polynomials import add_product
from ...arithmetic.extension.products import multiply, multiply_accumulate
from ...arithmetic.extension.symbols import SymbolBuilder, Symbols
from ...ir.circuit import Circuit
from ...ir.measured import paired


@dataclass(frozen=True)
class Node:
    pairs: QuadraticField
    shift: int  # t

    @property
    def constant(self) -> int:
        """The constant term of π. At another node, π is the sum of the two nodes' constants."""
        return int(self.pairs.subfield.multiply_add(self.shift, self.shift ^ 1, self.pairs.twist))

    @property
    def value(self) -> int:
        """The node as an element of `pairs`."""
        return self.pairs.subfield.order | self.shift


def first_nodes(field: ExtensionField, count: int) -> list[Node]:
    """The shifts are even, because t and t + 1 share one π."""
    return [Node(QuadraticField.over(field), 2 * index) for index in range(count)]


def vanishing_values(field: ExtensionField, nodes: Sequence[Node], points: np.ndarray) -> np.ndarray:
    """The product of the nodes' π, at each of these points of the field."""
    values, squares = np.ones(len(points), np.int64), field.multiply(points, points ^ 1)
    for node in nodes:
        values = field.multiply(values, squares ^ node.constant)
    return values


def product_at(node: Node, others: Sequence[Node]) -> int:
    """The product of the other nodes' π at this one, which lies in GF(q)."""
    product = 1
    for other in others:
        product = int(node.pairs.subfield.multiply(product, node.constant ^ other.constant))
    return product


class NodeBuilder(SymbolBuilder):
    """Arithmetic on polynomials at nodes. It reuses the symbols that are given back to it."""

    def __init__(self, name: str, field: ExtensionField, width: int = 0) -> None:
        super().__init__(name, field, width)
        self.pairs = QuadraticField.over(field)
        self._free: list[int] = []

    def part(self, name: str) -> "NodeBuilder":
        return NodeBuilder(name, self.field, self.scratch)

    @contextlib.contextmanager
    def phase(self, name: str) -> Iterator["NodeBuilder"]:
        """Gives a builder for a subcircuit, whose symbols stay in use afterwards."""
        part = self.part(name)
        part._free = self._free
        yield part
        self.call(part.build())
        self.scratch, self._free = part.scratch, part._free

    def clean(self, count: int) -> list[int]:
        """This many symbols in 0."""
        reused, self._free = self._free[:count], self._free[count:]
        return [*reused, *self.symbols(count - len(reused))]

    def give_back(self, symbols: Symbols) -> None:
        """They must be in 0."""
        self._free = sorted([*self._free, *symbols])

    def scale_each(self, symbols: Symbols, constant: int) -> None:
        if constant != 1:
            self.apply_each(scale(self.field, constant), [symbols], [self.field.width])

    def shift(self, pair: Symbols, by: int) -> None:
        """From the line u + v x to its value at the node with this shift, and back."""
        self.add_multiples(pair[0], pair[1], by)

    def divide(self, polynomial: Symbols, node: Node, *, inverted: bool = False) -> None:
        """Leaves the remainder modulo π on the first two symbols, and the quotient on the others."""
        steps = [
            (polynomial[power - drop], polynomial[power], constant)
            for power in reversed(range(2, len(polynomial)))
            for drop, constant in ((1, 1), (2, node.constant))
        ]
        if steps:
            self.add_multiples(*np.transpose(steps[::-1] if inverted else steps))

    @contextlib.contextmanager
    def values(self, node: Node, *polynomials: Symbols) -> Iterator[list[list[int]]]:
        """Gives the wires that hold each polynomial's value at the node, in its own place. Cost: CNOTs."""
        padding = self.clean(sum(len(polynomial) == 1 for polynomial in polynomials))
        zeros = iter(padding)
        padded = [one if len(one) > 1 else [*one, next(zeros)] for one in polynomials]
        for polynomial in padded:
            self.divide(polynomial, node)
            self.shift(polynomial, node.shift)
        yield [self.wires(*polynomial[:2]) for polynomial in padded]
        for polynomial in padded:
            self.shift(polynomial, node.shift)
            self.divide(polynomial, node, inverted=True)
        self.give_back(padding)

    def quotients(
        self,
        node: Node,
        lines: Sequence[Symbols],
        dividends: Sequence[Symbols],
        divisor: Symbols,
        *,
        erase: bool = False,
    ) -> None:
        """Sets each clean line so that it equals its dividend over the divisor at the node, or erases it.

        Cost: the inverse of a pair, and unless it erases, a product of pairs for each line.
        """
        for line in lines if erase else ():
            self.shift(line, node.shift)
        with (
            self.values(node, divisor, *dividends) as (below, *above),
            self.holding(inverse(self.pairs), below) as reciprocal,
        ):
            for line, value in zip(lines, above, strict=True):
                self.apply(multiply(self.pairs), self.wires(*line), value, reciprocal, inverted=erase)
        for line in () if erase else lines:
            self.shift(line, node.shift)

    def step_up(
        self, node: Node, line: Symbols, older: Symbols, newer: Symbols, low: Symbols | None = None
    ) -> list[int]:
        """Turns `older` into π · older + line · newer + low, where `low` is a line that is taken in.

        Cost: a product for each coefficient of `newer`, and one more.
        """
        result = [*(self.clean(2) if low is None else low), *older]
        result += self.clean(max(0, len(newer) + 1 - len(result)))
        if low is None:
            self.apply(_step(node, len(result), len(newer)), self.wires(*result, *line, *newer))
        else:
            self.divide(result, node, inverted=True)
            if newer:
                add_product(self, result, line, newer)
        return result

    def step_down(self, node: Node, line: Symbols, older: Symbols, newer: Symbols) -> list[int]:
        """Turns `older` into (older + line · newer) / π, which must leave no remainder."""
        self.apply(_step(node, len(older), len(newer)), self.wires(*older, *line, *newer), inverted=True)
        self.give_back(older[:2])
        return list(older[2:])


@functools.lru_cache(maxsize=256)
def _step(node: Node, size: int, factor_size: int) -> Circuit:
    """|0⟩|0⟩|Q⟩|L⟩|P⟩ → |π Q + L P⟩|L⟩|P⟩, on `size` symbols, a line, and `factor_size` symbols.

    Cost: a product for each coefficient of P, and one more. The inverse saves that one, because it
    computes only the quotient of L P by π, and erases the remainder by measurement.
    """
    up, down = (NodeBuilder(name, node.pairs.subfield) for name in ("step up", "step down"))
    result, line, factor = map(up.symbols, (size, 2, factor_size))
    up.divide(result, node, inverted=True)
    add_product(up, result, line, factor)

    down.take(up.scratch)
    down.divide(result, node)
    down.shift(result, node.shift)
    with down.values(node, factor) as (value,):
        if factor_size > 2:
            add_product(down, result[2:], line, factor[2:])
        if factor_size > 1:
            down.apply(multiply_accumulate(down.field), down.wires(result[2], line[1], factor[1]))
        down.shift(line, node.shift)
        down.apply(multiply(down.pairs), down.wires(*result[:2], *line), value, inverted=True)
        down.shift(line, node.shift)
    return paired(up.build(), down.build())
