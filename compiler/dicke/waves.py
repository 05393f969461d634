"""Spreads one or two errors over any tree of wires, so that the branches work at the same time.

A *wave* takes a single set bit from the root down the tree, and each edge leaves a share of it behind. One
wave gives the errors of weight 1. For weight 2, a first wave chooses the edge at which the two errors part,
and leaves its bit on that edge's child. When the second wave reaches that edge it sets the parent too, and
then carries each bit on through its own side of the tree, where they never meet.

A wave costs 2 CZ for each edge, like a ladder, but its depth is that of the tree and not of a line.
"""

import math
from collections.abc import Callable

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Op
from .ladder import reflect
from .shape import Forest, Tree
from .weights import prepare_sparse

_Step = tuple[Callable[[Builder, int, int, float], None], int, int, float]  # a gate, its wires, its angle


def one_error(builder: Builder, tree: Tree, empty: float, amplitudes: np.ndarray) -> None:
    """|0⟩ → `empty` |0⟩ + Σ amplitudes[i] |wire i set⟩. From 0, the first edge takes only one CZ."""
    if not tree:
        prepare_sparse(builder, [0], {0: empty, 1: amplitudes[0]})
        return
    sides = _sides(tree, amplitudes)
    prepare_sparse(builder, tree[0], {0: empty, 1: sides[0, 0], 2: sides[0, 1]})
    _wave(builder, tree[1:], sides[1:])


def two_tilted_errors(builder: Builder, tree: Tree, counts: np.ndarray, tilts: np.ndarray) -> None:
    """|0⟩ → the state whose errors of weight k ≤ 2 share `counts[k]`, each by the product of its tilts."""
    first = counts[2] * _partings(tree, tilts)
    first[tree[0][0]] = counts[1]
    one_error(builder, tree, counts[0], first)
    _wave(builder, tree, _sides(tree, tilts))


def two_errors_in_blocks(builder: Builder, forest: Forest, table: np.ndarray) -> None:
    """|0⟩ → any state of at most two errors that treats the wires of each block alike.

    `table[a, b]`, for a ≤ b, is the amplitude of an error in block a and another in block b. Blocks count
    from 1, and 0 stands for no error. Errors of different blocks first lie on their blocks' roots, where the
    first wave brings one of them. N blocks take (N - 1)² CZ to add the other. Past 2 blocks, paths interfere.
    """
    equal, roots = np.ones(builder.width), [forest.roots[block] for block in forest.order]
    first = table.diagonal()[1:] @ np.array([_partings(tree, equal) for tree in forest.trees])
    pairs = np.triu(table[1:, 1:], 1)
    first[roots], adding = _second_errors(
        table[0, 1:][forest.order], (pairs + pairs.T)[np.ix_(forest.order, forest.order)]
    )
    one_error(builder, forest.whole, table[0, 0], first)
    for gate, one, other, angle in adding:
        gate(builder, roots[one], roots[other], angle)
    for tree in forest.trees:
        _wave(builder, tree, _sides(tree, equal))


def _second_errors(singles: np.ndarray, pairs: np.ndarray) -> tuple[np.ndarray, list[_Step]]:
    """Amplitudes for one set wire of a line, and the gates that make these singles and pairs of them.

    They are found backwards. Givens rotations gather the partners of a wire on its neighbour, and there one
    reflection clears them. The pairs turn as those of fermions do, so they are kept antisymmetric.
    """
    singles, pairs, steps = singles.copy(), np.triu(pairs) - np.tril(pairs), list[_Step]()
    for wire in range(len(singles) - 1):
        for far in range(len(singles) - 1, wire + 1, -1):
            both, angle = [far - 1, far], math.atan2(pairs[wire, far], pairs[wire, far - 1])
            turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
            singles[both], pairs[both] = turn @ singles[both], turn @ pairs[both]
            pairs[:, both] = pairs[:, both] @ turn.T
            steps.append((_givens, far - 1, far, angle))
        steps.append((reflect, wire, wire + 1, 2 * math.atan2(pairs[wire, wire + 1], singles[wire])))
        singles[wire] = math.hypot(pairs[wire, wire + 1], singles[wire])
    return singles, steps[::-1]


def _givens(builder: Builder, first: int, second: int, angle: float) -> None:
    """|10⟩ → cos |10⟩ + sin |01⟩ and |01⟩ → cos |01⟩ - sin |10⟩, in 2 CZ. The other two states stay."""
    builder.add(Op.RY, first, angle=math.pi / 2)
    builder.add(Op.CX, first, second)
    builder.add(Op.RY, first, angle=-angle)
    builder.add(Op.RY, second, angle=-angle)
    builder.add(Op.CX, first, second)
    builder.add(Op.RY, first, angle=-math.pi / 2)


def _wave(builder: Builder, tree: Tree, sides: np.ndarray) -> None:
    for (parent, child), (kept, passed) in zip(tree, sides.tolist(), strict=True):
        reflect(builder, parent, child, 2 * math.atan2(passed, kept))
        builder.add(Op.CX, child, parent)


def _partings(tree: Tree, tilts: np.ndarray) -> np.ndarray:
    """For each wire, the amplitude that two errors in the tree part at the edge into it."""
    amplitudes = np.zeros(len(tilts))
    products = _sides(tree, tilts).prod(axis=1)
    amplitudes[[child for _, child in tree]] = products / np.linalg.norm(products)
    return amplitudes


def _sides(tree: Tree, amplitudes: np.ndarray) -> np.ndarray:
    """For each edge, the amplitude that its parent and its child hold after it.

    That is the norm of those that the wire has yet to serve, or with none but its own, its signed amplitude.
    """
    held, sides = amplitudes.astype(float).tolist(), []
    for parent, child in reversed(tree):
        sides.append((held[parent], held[child]))
        held[parent] = math.hypot(held[parent], held[child])
    return np.array(sides[::-1]).reshape(-1, 2)
