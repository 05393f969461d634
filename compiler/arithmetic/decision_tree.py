"""A Boolean function as a decision tree, and the gates that add it onto a wire."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..ir.builder import Builder
from ..ir.circuit import Op

# From a pattern of the controls (bit i is control i) to a bit. Other patterns never occur.
TruthTable = Mapping[int, int]

_EXHAUSTIVE_SIZE = 16  # patterns, up to which every kind of split is tried

_Known = tuple[tuple[int, int], ...]  # wires, each with its value


@dataclass(frozen=True)
class _Tree:
    """The function constant ⊕ rest ⊕ x·when_set ⊕ (1 - x)·when_clear, for the control x = `bit`."""

    constant: int = 0
    bit: int = -1
    rest: "_Tree | None" = None
    when_set: "_Tree | None" = None
    when_clear: "_Tree | None" = None
    nodes: int = 0

    def __call__(self, pattern: int) -> int:
        branch = self.when_set if self.nodes and pattern >> self.bit & 1 else self.when_clear
        return self.constant ^ (self.rest(pattern) if self.rest else 0) ^ (branch(pattern) if branch else 0)


@dataclass(frozen=True)
class _Branch:
    """The way to a node. It is taken exactly where the `outer` wires and the `guard` are all set.

    Where the `outer` wires are set, the `spare` ones have known values and may hold further guards. Where the
    `guard` is set too, those that are `passed` have known values, and no later node reads them.
    """

    spare: _Known
    outer: tuple[int, ...] = ()
    guard: int | None = None
    passed: _Known = ()

    @property
    def guards(self) -> tuple[int, ...]:
        return self.outer if self.guard is None else (*self.outer, self.guard)


def add_function(builder: Builder, table: TruthTable, controls: int, ancillas: int) -> None:
    """|x⟩|t⟩|0…⟩ → |x⟩|t ⊕ f(x)⟩|0…⟩ for each x in the table, with at most so many ancillas, and one or more.

    Each level of the tree takes an ancilla, and each inner node one AND. When the ancillas run out, the
    controls that led to a node take their place, since their values are known wherever that node counts
    (conditionally clean ancillas: Khattar and Gidney, arXiv:2407.17966). A node then takes two Toffolis, and
    a leaf a few. The wires at hand double each time that they run out.
    """
    clean = tuple((wire, 0) for wire in range(controls + 1, controls + 1 + ancillas))
    _emit(builder, _grow(table, list(range(controls))), _Branch(clean), controls)


def _grow(table: TruthTable, bits: Sequence[int]) -> _Tree:
    values = set(table.values())
    if len(values) < 2:
        return _Tree(constant=max(values, default=0))
    bit = min(bits, key=lambda candidate: _mixing(table, candidate))
    others = [other for other in bits if other != bit]
    mask = 1 << bit
    low = {x: value for x, value in table.items() if not x & mask}
    high = {x ^ mask: value for x, value in table.items() if x & mask}
    when_clear, when_set = _grow(low, others), _grow(high, others)
    options = [_node(bit, None, when_set, when_clear)]
    if len(table) <= _EXHAUSTIVE_SIZE:
        # Davio's expansions: apply one half everywhere, and correct the other half.
        options.append(
            _node(bit, when_clear, _grow({x: v ^ when_clear(x) for x, v in high.items()}, others), None)
        )
        options.append(
            _node(bit, when_set, None, _grow({x: v ^ when_set(x) for x, v in low.items()}, others))
        )
    return min(options, key=lambda tree: tree.nodes)


def _node(bit: int, *children: _Tree | None) -> _Tree:
    rest, when_set, when_clear = (
        child if child and (child.nodes or child.constant) else None for child in children
    )
    if when_set is None and when_clear is None:
        return rest or _Tree()
    return _Tree(0, bit, rest, when_set, when_clear, 1 + sum(child.nodes for child in children if child))


def _mixing(table: TruthTable, bit: int) -> float:
    """How mixed the two halves are after a split on `bit`, as in a decision tree learner."""
    counts = [0, 0, 0, 0]
    for pattern, value in table.items():
        counts[(pattern >> bit & 1) * 2 + value] += 1
    return math.sqrt(counts[0] * counts[1]) + math.sqrt(counts[2] * counts[3])


def _emit(builder: Builder, tree: _Tree | None, branch: _Branch, target: int) -> None:
    """Adds the tree onto the target, where the branch is taken."""
    if tree is None:
        return
    if tree.constant:
        _flip(builder, branch.guards, target)
    if not tree.nodes:
        return
    _emit(builder, tree.rest, branch, target)
    if branch.guard is not None and not branch.spare:
        branch = _Branch(branch.passed, branch.guards)
    if branch.guard is None:
        _emit_halves(builder, tree, branch, tree.bit, target)
        return
    selector, is_set = branch.spare[0]
    # Where an outer guard is clear, a spare wire may hold anything. It is put back, and flips no target.
    compute, undo = (Op.CCX, Op.CCX) if branch.outer else (Op.AND, Op.UNAND)
    if is_set:
        builder.add(Op.X, selector)
    builder.add(compute, branch.guard, tree.bit, selector)
    _emit_halves(builder, tree, replace(branch, spare=branch.spare[1:]), selector, target)
    builder.add(undo, branch.guard, tree.bit, selector)
    if is_set:
        builder.add(Op.X, selector)


def _emit_halves(builder: Builder, tree: _Tree, branch: _Branch, selector: int, target: int) -> None:
    """The selector holds the product of the tree's control and any guard."""
    guard = [] if branch.guard is None else [branch.guard]

    def half(value: int) -> _Branch:
        passed = () if branch.guard is None else ((branch.guard, 1), (tree.bit, value))
        return replace(branch, guard=selector, passed=branch.passed + passed)

    _emit(builder, tree.when_set, half(1), target)
    if tree.when_clear:
        _flip(builder, guard, selector)  # guard·x becomes guard·(1 - x)
        _emit(builder, tree.when_clear, half(0), target)
        _flip(builder, guard, selector)


def _flip(builder: Builder, guards: Sequence[int], target: int) -> None:
    """Where all the guards are set. Past two of them it borrows a wire in any state, and gives it back."""
    if len(guards) <= 2:
        builder.add((Op.X, Op.CX, Op.CCX)[len(guards)], *guards, target)
        return
    borrowed = min(set(range(builder.width)) - {*guards, target})
    for _ in range(2):
        builder.add(Op.CCX, guards[-1], borrowed, target)
        _flip(builder, guards[:-1], borrowed)
