"""One division for all points: a polynomial that is N / Λ' at every root of Λ, but for known factors.

Write Λ(x) = E(x²) + x O(x²). The derivative is O(x²), and at a root E = x O. So if K E + A O = M, then
A(x²) + x K(x²) is M / Λ' there. This solves for K and A twice, for the even and the odd part of N, by
Euclid's algorithm at nodes:

1. Down: R_0 = E, R_1 = O and R_k = L_k R_(k+1) + π_k R_(k+2), for h rounds. In the second half of them a
   part M is taken down too, as M_k = c_k R_(k+1) + π_k M_(k+1), until nothing is left of it.
2. Up: (K, A) becomes (A, π_k K + L_k A + c_k), while Λ comes back. A round with no c_k multiplies M by π_k.
"""

import itertools
from collections.abc import Sequence

from ...arithmetic.extension.polynomials import interleaved
from ...arithmetic.extension.symbols import Symbols
from .nodes import Node, NodeBuilder, first_nodes


def plain_rounds(rounds: int) -> int:
    """How many of them have no c_k."""
    return rounds // 2


def add_division(builder: NodeBuilder, locator: Symbols, numerator: Symbols) -> tuple[list[int], list[int]]:
    """Returns the symbols of Λ and of the quotient. Cost: about 3 h² products, for Λ of degree 2h - 1 or 2h.

    The numerator is used up. It leaves 2h + 2 symbols of garbage.
    """
    nodes = first_nodes(builder.field, len(locator) // 2)
    parts = [[*numerator[parity::2], *builder.clean(len(nodes) % 2)] for parity in (0, 1)]
    last, rounds = _descend(builder, nodes, list(locator[::2]), list(locator[1::2]), parts)
    older: list[int] = []
    newer = last
    solutions: list[tuple[list[int], list[int]]] = [([], []), ([], [])]
    for node, (line, *lows) in reversed(list(zip(nodes, rounds, strict=True))):
        older, newer = newer, builder.step_up(node, line, older, newer)
        solutions = [
            (second, builder.step_up(node, line, first, second, low))
            for (first, second), low in itertools.zip_longest(solutions, lows)
        ]
        # The last line stays as garbage, because erasing it would need more room than anything else does.
        if node != nodes[0]:
            builder.quotients(node, [line], [newer], older, erase=True)
            builder.give_back(line)
    even, odd = (interleaved(second, first or builder.clean(1)) for first, second in solutions)
    builder.add_multiples(odd[: len(even) - 1], even[1:], 1)
    return interleaved(newer, older), [even[0], *odd]


def _descend(
    builder: NodeBuilder, nodes: Sequence[Node], older: list[int], newer: list[int], parts: list[list[int]]
) -> tuple[list[int], list[list[list[int]]]]:
    """Returns the constant that is left, and for each round its L and then any c of each part."""
    rounds = []
    for index, node in enumerate(nodes):
        dividends = [older] if index < plain_rounds(len(nodes)) else [older, *parts]
        lines = [builder.clean(2) for _ in dividends]
        builder.quotients(node, lines, dividends, newer)
        rest, *reduced = (
            builder.step_down(node, *pair, newer) for pair in zip(lines, dividends, strict=True)
        )
        older, newer, parts = newer, rest, reduced or parts
        rounds.append(lines)
    return older, rounds
