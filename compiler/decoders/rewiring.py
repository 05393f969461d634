"""CNOTs that put the checks and the error bits which a decoder over F_2 wants on wires of their own."""

from collections.abc import Sequence

import numpy as np

from ..algebra import gf2
from ..arithmetic.logic import Logic
from ..arithmetic.syndrome import Syndrome
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import DecodingTask
from .contents import Cnot


class Rewiring:
    """Starts a decoder's circuit, whatever basis the syndrome comes in, and follows that basis to the end.

    The caller adds its own gates to `logic`. They must leave the syndrome's wires as they found them.
    `logic` has only the wires that the task holds, so use the numbers that the methods here return.
    """

    def __init__(self, task: DecodingTask) -> None:
        self._task = task
        self._outer = sorted({*task.error_wires, *task.syndrome.wires})
        self._wires = np.searchsorted(self._outer, task.syndrome.wires)
        self._checks = np.array(task.syndrome.checks, np.uint8)
        self._changes: list[Cnot] = []
        self.logic = Logic("decoder", len(self._outer))

    @property
    def has_whole_error(self) -> bool:
        """If not, only some bits are to be cleared, and they must be found from the syndrome alone."""
        return len(self._task.error_wires) >= self._task.code.length - self._task.code.rank

    def information_set(self) -> list[int]:
        """Positions whose bits fix the error once its syndrome is known, and that have wires already.

        Without the whole error, they are just those that have wires.
        """
        if self._task.in_place:
            return list(self._task.error_wires)
        return sorted(set(range(self._task.code.length)) - set(gf2.row_reduce(self._checks)[1]))

    def hold_errors(self, positions: Sequence[int]) -> list[int]:
        """Gives the wire of each bit of an information set. Any other error wire is left in 0.

        It must come before any gate of the caller's on an error wire.
        """
        held = list(self._task.error_wires)
        if set(held) == set(positions):
            return np.searchsorted(self._outer, positions).tolist()
        if not self._task.in_place:
            others = sorted(set(held) - set(positions))
            for wire, sources in zip(others, self._sums(positions, others), strict=True):
                self.logic.add_each(Op.CX, np.append(positions, self._wires)[sources > 0], wire)
            return list(positions)
        sums = self._sums(held, positions)
        wires = form_parities(self.logic, held, sums[:, : len(held)])[0]
        for wire, sources in zip(wires, sums[:, len(held) :], strict=True):
            self.logic.add_each(Op.CX, self._wires[sources > 0], wire)
        return wires

    def hold_checks(self, checks: np.ndarray) -> list[int]:
        """Changes the syndrome's basis, and gives the wire of each of these independent checks."""
        places = {wire: place for place, wire in enumerate(self._wires.tolist())}
        wires, cnots = form_parities(self.logic, list(places), gf2.solve(self._checks.T, checks.T).T)
        for control, target in cnots:
            self._checks[places[target]] ^= self._checks[places[control]]
        self._changes += cnots
        return wires

    def finish(self) -> tuple[Circuit, Syndrome]:
        """What `Decoder.circuit` returns. A syndrome in a register of its own gets its basis back."""
        syndrome = self._task.syndrome
        if self._task.in_place:
            syndrome = Syndrome(syndrome.wires, frozen_array(self._checks, np.uint8))
        else:
            for cnot in reversed(self._changes):
                self.logic.add(Op.CX, *cnot)
        if self._outer[-1] < len(self._outer):
            return self.logic.build(), syndrome
        builder = Builder("decoder", max(self._task.code.length, self._outer[-1] + 1))
        builder.apply(self.logic.build(), self._outer)
        return builder.build(), syndrome

    def _sums(self, known: Sequence[int], wanted: Sequence[int]) -> np.ndarray:
        """Each wanted error bit as a sum of the known ones and of the syndrome's wires."""
        units = np.eye(self._task.code.length, dtype=np.uint8)
        return gf2.solve(np.vstack([units[list(known)], self._checks]).T, units[:, list(wanted)]).T


def form_parities(logic: Logic, wires: Sequence[int], parities: np.ndarray) -> tuple[list[int], list[Cnot]]:
    """Forms independent parities of the wires in place. Returns the wire of each, and the CNOTs added."""
    columns, additions = gf2.shorten(parities.T)
    hosts = np.full(len(parities), -1)
    while len(left := np.flatnonzero(hosts < 0)):
        row = left[columns[:, left].sum(axis=0).argmin()]
        members = np.flatnonzero(columns[:, row])
        free = np.setdiff1d(members, hosts)
        hosts[row] = host = free[columns[free].sum(axis=1).argmin()]
        columns[members[members != host]] ^= columns[host]
        additions += [(int(host), other) for other in members.tolist() if other != host]
    # A parity's coefficients change against the wires.
    cnots = [(wires[target], wires[source]) for source, target in additions]
    for cnot in cnots:
        logic.add(Op.CX, *cnot)
    return [wires[host] for host in hosts], cnots
