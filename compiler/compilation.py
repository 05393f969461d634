"""The frozen value that each pass takes and returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .errors import InputError
from .ir.builder import join
from .ir.circuit import Circuit
from .ir.flat import FlatCircuit
from .native.timing import Timed
from .noise.estimate import NoiseEstimate
from .options import Options
from .planning.plan import Plan
from .program import Program
from .target import Site, Target

if TYPE_CHECKING:
    import cirq


@dataclass(frozen=True)
class Record:
    """A pass's time, and the two-qubit gates in the circuit after it."""

    name: str
    seconds: float
    two_qubit_gates: int


@dataclass(frozen=True, eq=False)
class Compilation:
    """A program on its way down. Each field from `plan` to `records` is empty until some pass fills it."""

    program: Program
    target: Target
    options: Options
    plan: Plan | None = None
    stages: tuple[Circuit, ...] = ()
    flat: FlatCircuit | None = None
    sites: tuple[Site, ...] | None = None  # the device's qubit for each qubit of `flat`, once routed
    timed: Timed | None = None
    noise: NoiseEstimate | None = None  # of `timed`, and dropped once a pass may have changed the circuit
    circuit: cirq.Circuit | None = None
    records: tuple[Record, ...] = ()
    may_measure: bool = False  # whether `plan` may take a circuit that measures as it goes, as no device can

    @property
    def logical(self) -> Circuit:
        """All the stages so far, as one circuit."""
        return join(self.stages)

    @property
    def registers(self) -> dict[str, tuple[int, ...]]:
        """The wires of `logical` by the name of their register, such as "error" and "ancilla"."""
        plan = self.require_plan()
        return plan.construction.registers(plan.decoding, self.logical.width)

    @property
    def readout(self) -> np.ndarray:
        """The matrix that takes the measured symbols z to an assignment."""
        plan = self.require_plan()
        return plan.construction.readout(plan.decoding)

    def require_plan(self) -> Plan:
        if self.plan is None:
            raise InputError("passes", "a pass needs the result of 'plan'", "Put 'plan' before it")
        return self.plan
