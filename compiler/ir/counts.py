"""Gate counts of a logical circuit, taken from its hierarchy without flattening it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from .circuit import Circuit, Op

_SWAPPED_BY_INVERSION = {Op.AND.name: Op.UNAND.name, Op.UNAND.name: Op.AND.name}
_ROTATION = "rotation"
_CZ_PER_GATE = {Op.CX: 1, Op.CZ: 1, Op.AND: 3, Op.UNAND: 3, Op.CCX: 6}


@dataclass(frozen=True)
class Counts:
    """What a fault-tolerant machine pays for.

    `toffoli` leaves out UNAND, which a measurement does for free (Gidney, arXiv:1709.06648).
    `rotations` are the one-qubit rotations that are not Clifford gates.
    """

    qubits: int
    toffoli: int
    rotations: int
    gates: int


def count(circuit: Circuit) -> Counts:
    totals = _tally(circuit, False, {})
    toffoli = totals[Op.CCX.name] + totals[Op.AND.name]
    return Counts(circuit.width, toffoli, totals[_ROTATION], totals.total() - totals[_ROTATION])


def cz_count(circuit: Circuit) -> int:
    """The two-qubit gates that lowering gives, before any optimisation or routing."""
    totals = _tally(circuit, True, {})
    return sum(totals[op.name] * each for op, each in _CZ_PER_GATE.items())


def _tally(circuit: Circuit, on_device: bool, known: dict[Circuit, Counter[str]]) -> Counter[str]:
    if circuit not in known:
        body = circuit.device_form if on_device and circuit.device_form else circuit
        own = np.bincount(body.ops, minlength=len(Op)).tolist()
        totals = Counter({op.name: own[op] for op in Op if op != Op.CALL})
        quarter_turns = body.angles / (np.pi / 2)
        totals[_ROTATION] = int((abs(quarter_turns - quarter_turns.round()) > 1e-9).sum())
        for call in body.calls:
            renamed = _SWAPPED_BY_INVERSION if call.inverted else {}
            for name, number in _tally(call.circuit, on_device, known).items():
                totals[renamed.get(name, name)] += number
        known[circuit] = totals
    return known[circuit]
