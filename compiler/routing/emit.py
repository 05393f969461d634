"""Writes out a route as gates on the patch's sites."""

from collections.abc import Sequence

import numpy as np

from ..ir.flat import HADAMARD, IDENTITY, FlatCircuit, FlatGate, Kind, cnot, one_qubit, rz, two_qubit
from ..ir.runs import Runs
from . import beam
from .search import Route


def emit_route(route: Route, gate: str, origins: Sequence[int] = ()) -> FlatCircuit:
    """The circuit with site numbers in place of qubits, and every gate on a coupler.

    Given the `origins` of the CZs that were routed, each move takes the origin of the CZ that follows it.
    It also takes that of the last CZ on its own two sites, which it may cancel.
    """
    writer = _Writer(route.runs, route.placement.layout, gate)
    routed: list[int] = []
    moves: list[int] = []  # for each gate of the moves since the last CZ, the origin that it has so far
    latest: dict[int, int] = {}  # each site's last CZ
    for event, first, second, third in route.events.tolist():
        if event in (beam.GATE, beam.BRIDGE):
            writer.run_gate(first, second if event == beam.BRIDGE else None, bool(third))
            latest.update((writer.sites[qubit], first) for qubit in route.runs.pairs[first].tolist())
            if origins:
                routed += [origins[first] | own for own in moves + [0] * writer.new_two_qubit_gates()]
                moves = []
        else:
            writer.exchange(event, first, second)
            one, other = latest.pop(first, -1), latest.pop(second, -2)
            if origins:
                moves += [origins[one] if one == other else 0] * writer.new_two_qubit_gates()
    routed += [routed[-1] | own for own in moves]  # a route may end with moves
    return writer.finish().with_origins(routed)


class _Writer:
    """Writes each CZ as a CNOT, and holds one-qubit gates back for as long as it can.

    So swaps and CNOTs lie side by side with nothing between them, where later passes merge them.
    """

    def __init__(self, runs: Runs, layout: np.ndarray, gate: str) -> None:
        self.runs, self.flags, self.gate = runs, set(runs.flags), gate
        self.sites: list[int] = layout.tolist()
        self.qubits: list[int] = np.argsort(layout).tolist()
        self.current, self.owed = [-1] * runs.width, [IDENTITY] * runs.width
        self.left: list[int] = np.bincount(runs.pairs.ravel(), minlength=runs.width).tolist()
        self.gates: list[FlatGate] = []
        self.latest: dict[int, tuple[int, int]] = {}  # each site's last gate
        self.counted = 0

    def new_two_qubit_gates(self) -> int:
        """How many were written since the last time that this was asked."""
        new = self.gates[self.counted :]
        self.counted = len(self.gates)
        return sum(gate[0] != Kind.ONE_QUBIT for gate in new)

    def run_gate(self, gate: int, middle: int | None, middle_is_zero: bool) -> None:
        pair = self.runs.pairs[gate].tolist()
        for qubit, run in zip(pair, self.runs.runs[gate].tolist(), strict=True):
            self._settle(qubit, IDENTITY if self.current[qubit] == run else self.runs.openings[run])
            self.current[qubit] = run
        first, second = (self.sites[qubit] for qubit in pair)
        if middle is None:
            self.gates.append(two_qubit(first, second))
            self.latest[first] = self.latest[second] = first, second
        else:
            self.gates += [*cnot(first, middle), two_qubit(middle, second), *cnot(first, middle)]
            if not middle_is_zero:
                self.gates.append(two_qubit(middle, second))
        self.gates.append(one_qubit(second, HADAMARD))
        self.owed[pair[1]] = HADAMARD
        for qubit in pair:
            self.left[qubit] -= 1
            if not self.left[qubit] and qubit in self.flags:  # the router counts on its being 0 from here
                self._settle(qubit, self.runs.closings[qubit])

    def exchange(self, event: int, first: int, second: int) -> None:
        if event == beam.MOVE_INTO_ZERO and self.gate == "syc":
            self.gates += [two_qubit(first, second, Kind.SYC), one_qubit(second, rz(np.pi / 2))]
        elif event == beam.MOVE_INTO_ZERO:
            self.gates += [*cnot(first, second), *cnot(second, first)]
        elif event == beam.SWAP:
            if self.latest.get(first) == self.latest.get(second) == (second, first):
                first, second = second, first  # so that its first CNOT undoes that gate
            self.gates += [*cnot(first, second), *cnot(second, first), *cnot(first, second)]
        one, other = self.qubits[first], self.qubits[second]
        self.qubits[first], self.qubits[second] = other, one
        self.sites[one], self.sites[other] = second, first

    def finish(self) -> FlatCircuit:
        for qubit in self.runs.solution:
            self._settle(qubit, self.runs.closings[qubit])
        solution = [self.sites[qubit] for qubit in self.runs.solution]
        return FlatCircuit.of(self.gates, solution, sorted(self.sites[qubit] for qubit in self.flags))

    def _settle(self, qubit: int, matrix: np.ndarray) -> None:
        if self.owed[qubit] is not IDENTITY or matrix is not IDENTITY:
            self.gates.append(one_qubit(self.sites[qubit], matrix.dot(self.owed[qubit])))
        self.owed[qubit] = IDENTITY
