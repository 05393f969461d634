"""Runs a circuit on a sparse state, with bases and an order of gates that keep the terms few.

Neither choice can change the state that is computed, only the work that it takes.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ..reading import Body, CircuitFault
from ..symbols import width
from .blocks import NONE, FusedGate, closing_gates, fuse, inverse, needed_for
from .state import SparseState
from .untangle import untangled

_HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
_JUMP, _PATIENCE = 1.3, 4
_GROWTH, _MOST_GROWTH, _GAIN = 2.5, 40, 0.6
# The last attempt may keep so many times the target state's terms for any time, and never fewer than this.
_LASTING, _FEWEST_LASTING = 32, 2**18
_BURST = 16  # times the terms that may last; each Toffoli that is half done can double or treble them
_LONGEST_BURST = 512  # blocks at the limit, whose work one burst may add
_MOST_IN_BURST = 2**24  # terms, which take about 2 GB

# For each block, a basis for each of its qubits just after it, where one is known.
_Hints = dict[int, list[np.ndarray | None]]


class NotSparse(CircuitFault):
    """The state has far more terms than a circuit from this compiler gives it."""


def run_sparse(
    body: Body, p: int, target_keys: np.ndarray, target: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """The terms with all flags 0, as they would be with the inverse Fourier transform undone on each symbol.

    Returns their solution bits, their amplitudes, and a bound on the norm of what was neglected.
    The target state's terms only guide the choice of bases.
    """
    expected = len(target)
    if p > 2:
        return _over_a_field(body, p, expected)
    blocks, last_gates = fuse(body.gates, len(body.qubits))
    last_gates[: body.solution_bits] = [_HADAMARD @ gate for gate in last_gates[: body.solution_bits]]
    with contextlib.suppress(NotSparse):
        return _forwards(body, blocks, last_gates, {}, Guard(expected, 8 * expected + 4096, bursts=True))
    most = max(_LASTING * expected, _FEWEST_LASTING)
    end = SparseState.of(target_keys, target, [gate.conj().T for gate in last_gates])
    hints = _bases_from_the_end(blocks, end, Guard(expected, most, bursts=True))
    return _forwards(body, blocks, last_gates, hints, Guard(expected, most, bursts=True))


def _forwards(
    body: Body, blocks: list[FusedGate], last_gates: list[np.ndarray], hints: _Hints, guard: "Guard"
) -> tuple[np.ndarray, np.ndarray, float]:
    state = SparseState(len(body.qubits))
    for index in depth_first(blocks, state, range(len(blocks)), {NONE}):
        state.apply(*blocks[index].qubits, blocks[index].matrix)
        for qubit, local_basis in zip(blocks[index].qubits, hints.get(index, ()), strict=False):
            if local_basis is not None:
                state.adopt_basis(qubit, local_basis)
        guard.tidy(state)
    _keep_flags_at_zero(body, state, last_gates)
    return _terms(body, state, last_gates, guard)


def _over_a_field(body: Body, p: int, expected: int) -> tuple[np.ndarray, np.ndarray, float]:
    """A transform spreads a symbol over all its values, so each is finished and undone before the next.

    Gates that stay within the symbol to the end are multiplied out with the undoing, and spread nothing.
    """
    blocks, last_gates = fuse(untangled(body.gates, len(body.qubits)), len(body.qubits))
    k, state, done = width(p), SparseState(len(body.qubits)), {NONE}
    guard = Guard(expected, int(np.clip(64 * 2**k * expected, 2**21, 2**25)), stubborn=False)
    fourier = block_diag(np.exp(2j * np.pi * np.outer(range(p), range(p)) / p) / np.sqrt(p), np.eye(2**k - p))

    def run(wanted: list[int]) -> None:
        for index in depth_first(blocks, state, wanted, done):
            state.apply(*blocks[index].qubits, blocks[index].matrix)
            guard.tidy(state)

    left = [range(first, first + k) for first in range(0, body.solution_bits, k)]
    while left:
        left.remove(symbol := min(left, key=lambda qubits: len(needed_for(blocks, qubits, done))))
        needed = needed_for(blocks, symbol, done)
        tail, matrix = closing_gates(blocks, needed, symbol, last_gates)
        run([index for index in needed if index not in tail])
        state.transform(symbol, fourier @ matrix)
        done.update(tail)
        last_gates[symbol.start : symbol.stop] = [np.eye(2)] * k
        guard.require_few(state)
    run(needed_for(blocks, range(body.solution_bits, len(body.qubits)), done))
    _keep_flags_at_zero(body, state, last_gates)
    return _terms(body, state, last_gates, guard)  # tidying may have changed a finished symbol's bases


def _keep_flags_at_zero(body: Body, state: SparseState, last_gates: list[np.ndarray]) -> None:
    for flag in range(body.solution_bits, len(body.qubits)):
        state.keep(~state.read_out(flag, last_gates[flag]))
        if not len(state.keys):
            raise CircuitFault("the flags never all read 0")


def _terms(
    body: Body, state: SparseState, last_gates: list[np.ndarray], guard: "Guard"
) -> tuple[np.ndarray, np.ndarray, float]:
    for qubit in range(body.solution_bits):
        state.read_out(qubit, last_gates[qubit])
        guard.require_few(state)
    bits = np.column_stack([state.bits(qubit) for qubit in range(body.solution_bits)])
    return bits, state.amplitudes[:, 0], float(state.neglected)


def _bases_from_the_end(blocks: list[FusedGate], state: SparseState, guard: "Guard") -> _Hints:
    """Runs the circuit backwards from the target state, and notes the bases on the way.

    The first few gates leave too few terms to show which bases are right, and a wrong start can
    mislead every later choice. At the end all bases are known, and terms are plenty.
    """
    undoing, hints = inverse(blocks), {}
    with contextlib.suppress(NotSparse):
        for index in depth_first(undoing, state, range(len(undoing)), {NONE}):
            qubits = undoing[index].qubits
            hints[len(blocks) - 1 - index] = [
                None if state.is_open(q) else state.local_bases[q] for q in qubits
            ]
            state.apply(*qubits, undoing[index].matrix)
            guard.tidy(state)
    return hints


class _Goal(NamedTuple):
    """A block to run next, unless there are no more than `enough` terms by then."""

    block: int
    enough: float = 0
    patience: int = 0


def depth_first(
    blocks: list[FusedGate], state: SparseState, wanted: Sequence[int], done: set[int]
) -> Iterator[int]:
    """Depth first, so that few rotations are under way at once: each can double the terms.

    An open qubit's next block goes first. So do those after a block that made the terms jump, until
    the terms are down again or patience runs out. The caller applies each block to `state` in turn.
    """
    goals, allowed = [_Goal(index) for index in reversed(wanted)], set(wanted)
    while goals:
        goal, terms = goals.pop(), len(state.keys)
        if goal.block in done or goal.block not in allowed or terms <= goal.enough:
            continue
        block = blocks[goal.block]
        if not done.issuperset(block.before):
            goals += [goal, _Goal(min(set(block.before) - done))]
            continue
        yield goal.block
        done.add(goal.block)
        if len(state.keys) > _JUMP * terms:
            goal = _Goal(goal.block, _JUMP * terms, _PATIENCE)
        if goal.patience:
            goals += [
                _Goal(later, goal.enough, goal.patience - 1) for later in sorted(block.after, reverse=True)
            ]
        goals += [
            _Goal(later) for q, later in zip(block.qubits, block.after, strict=True) if state.is_spread(q)
        ]


class Guard:
    """Watches the number of terms, which most of a right circuit keeps near the number of errors.

    Routing weaves a row of adders together, so that in any order of the gates several Toffolis are half done
    at once. The terms then rise in a *burst*, and soon fall again. Those of a wrong circuit stay.
    """

    def __init__(self, expected: int, most: int, *, stubborn: bool = True, bursts: bool = False) -> None:
        """If `stubborn`, it chooses every basis again before it gives up, which is slow.

        With `bursts`, the terms may pass `most` for a short while.
        """
        self.stubborn = stubborn
        self.expected, self.most, self.tidied, self.growth = expected, most, expected + 32, _GROWTH
        highest = min(_BURST * most, _BURST * _LASTING * expected, _MOST_IN_BURST)
        self.peak = max(most, highest) if bursts else most
        self.excess = 0  # the terms over `most`, summed over the blocks of this burst
        self.most_excess = _LONGEST_BURST * most if bursts else math.inf

    def tidy(self, state: SparseState) -> None:
        """Chooses bases again each time that the terms have more than doubled.

        Gates that are half done add terms which no basis removes, so a poor try puts off the next.
        """
        terms = len(state.keys)
        self.excess = max(0, self.excess + terms - self.most)
        if not self.stubborn:
            self.require_few(state)
        is_overdue = self.excess > self.most_excess
        if is_overdue or terms > min(self.growth * self.tidied, 2 * self.peak):
            limit = self.most if is_overdue else self.peak
            state.choose_bases(everywhere=False)
            if len(state.keys) > limit:
                state.choose_bases(everywhere=True)
            self._require_at_most(state, limit)
            self.excess = 0 if is_overdue else self.excess
            self.tidied = len(state.keys)
            self.growth = _GROWTH if self.tidied < _GAIN * terms else min(1.2 * self.growth, _MOST_GROWTH)
        self.tidied = max(self.expected + 32, min(self.tidied, terms))

    def require_few(self, state: SparseState) -> None:
        self._require_at_most(state, self.peak)

    def _require_at_most(self, state: SparseState, most: int) -> None:
        if len(state.keys) > most:
            raise NotSparse(
                f"the sparse verifier stopped at {len(state.keys):,} terms, "
                f"where the target state has {self.expected:,}"
            )
