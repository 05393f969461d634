"""Gate counts of a logical circuit, taken from its hierarchy without flattening it."""

import math
import weakref
from dataclasses import dataclass

import numpy as np

from .circuit import Circuit, Op

# A tally has an entry for each Op, and then these. Floats hold whole numbers exactly up to 9e15.
_ROTATIONS, _EIGHTH_TURNS, _ERROR = range(len(Op), len(Op) + 3)
_INVERSE = [{Op.AND: Op.UNAND, Op.UNAND: Op.AND}.get(entry, entry) for entry in range(_ERROR + 1)]  # type: ignore[call-overload]
_CZ_PER_GATE = {Op.CX: 1, Op.CZ: 1, Op.AND: 3, Op.UNAND: 3, Op.CCX: 6}

# For the logical form and the device form. Circuits are frozen, so a tally never goes out of date.
_KNOWN: tuple[weakref.WeakKeyDictionary[Circuit, np.ndarray], ...] = (
    weakref.WeakKeyDictionary(),
    weakref.WeakKeyDictionary(),
)

T_PER_TOFFOLI = 4  # with a measurement (Jones, arXiv:1212.5069)


@dataclass(frozen=True)
class Counts:
    """What a fault-tolerant machine pays for.

    `toffoli` leaves out UNAND, which a measurement does for free (Gidney, arXiv:1709.06648).
    `rotations` are the one-qubit rotations that are not Clifford gates. Of them, the `eighth_turns`
    are one T gate each. `error` bounds the distance of the state from the exact one.
    """

    qubits: int
    toffoli: int
    rotations: int
    gates: int
    eighth_turns: int
    error: float

    def t_per_rotation(self, precision: float) -> int:
        """The mean T count that keeps all rotations together within `precision` of exact.

        It is that of repeat-until-success synthesis (Bocharov, Roetteler and Svore, arXiv:1404.5320).
        """
        return math.ceil(1.15 * math.log2(max(1, self.rotations - self.eighth_turns) / precision) + 9.2)

    def t_count(self, t_per_rotation: int) -> int:
        synthesised = self.rotations - self.eighth_turns
        return T_PER_TOFFOLI * self.toffoli + self.eighth_turns + t_per_rotation * synthesised


def count(circuit: Circuit) -> Counts:
    tally = _tally(circuit, False)
    totals = (tally[Op.CCX] + tally[Op.AND], tally[_ROTATIONS], tally[: Op.CALL].sum(), tally[_EIGHTH_TURNS])
    toffoli, rotations, gates, eighth_turns = map(int, totals)
    return Counts(circuit.width, toffoli, rotations, gates, eighth_turns, float(tally[_ERROR]))


def cz_count(circuit: Circuit) -> int:
    """The two-qubit gates that lowering gives, before any optimisation or routing."""
    tally = _tally(circuit, True)
    return int(sum(tally[op] * each for op, each in _CZ_PER_GATE.items()))


def _tally(circuit: Circuit, on_device: bool) -> np.ndarray:
    tally = _KNOWN[on_device].get(circuit)
    if tally is None:
        body = circuit.device_form if on_device and circuit.device_form else circuit
        eighths = body.angles[body.angles != 0] / (np.pi / 4)
        whole = abs(eighths - eighths.round()) < 1e-9
        odd = (whole & (eighths.round() % 2 == 1)).sum()
        tally = np.append(np.bincount(body.ops, minlength=len(Op)), [(~whole).sum() + odd, odd, body.error])
        for call in body.calls:
            uses = np.bincount(2 * call.picks + call.inverted, minlength=2 * len(call.circuits))
            forwards, backwards = uses.reshape(-1, 2).T @ [_tally(one, on_device) for one in call.circuits]
            tally += forwards + backwards[_INVERSE]
        _KNOWN[on_device][circuit] = tally
    return tally
