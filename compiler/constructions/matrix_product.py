"""Hamiltonian DQI on independent generators (Schmidhuber et al., arXiv:2510.07913).

Each product of terms is written as a product of generators. P(H) is then a sum of those, and its coefficients
form a matrix product state. Independent generators need no decoder, so no distance limits the degree.
"""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..decoders.base import BaseDecoder
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..ir.counts import cz_count
from ..mps.synthesis import prepare
from ..paulis.diagonalise import diagonalise
from ..paulis.strings import Pauli, as_paulis, as_rows
from ..program import Program, Reference
from .bell_pairs import BellPairs
from .decoding import Decoding, Ending
from .mixed_state import DensityOutput, encoder_trials, spare_qubits

_MOST_SEARCHED = 500  # qubits; a larger system gets one try at its encoder
_MOST_GROWTH = 3  # in letters: generators that are much longer than the terms lose, and are slow to try


@dataclass(frozen=True, eq=False)
class _Form:
    """The reference state on wires of which each stands for one of `generators`."""

    circuit: Circuit
    generators: list[Pauli]

    @property
    def letters(self) -> int:
        return sum((one.x | one.z).bit_count() for one in self.generators)


class MatrixProduct(DensityOutput):
    """The reference state, and a Clifford circuit from each |y⟩ to (generators^y ⊗ I) on Bell pairs.

    That circuit needs no qubit beside the system and the environment. A Hadamard and a CNOT make a Bell pair
    from two wires in 0, and put a Z on it if the first is set and an X if the second is. The encoder then
    takes those to the generators.
    """

    follows_device = True  # so that the plan routes several encoders, and keeps the best

    def check(self, decoding: Decoding) -> None:
        """There is no decoder to check."""

    def dicke(self, distances: np.ndarray | None = None) -> list[Circuit]:
        return [self._cheapest[0].circuit]

    def decoding(self, decoder: BaseDecoder, trial: int) -> Decoding:
        compute, syndrome = self._compute_syndrome(decoder, trial)
        form, first = self._cheapest
        ending = self._best_ending(form, trial) if trial and self._searches else first
        return Decoding(decoder.name, compute, Builder("decoder").build(), syndrome, ending)

    def _compute_syndrome(self, decoder: BaseDecoder, trial: int) -> tuple[Circuit, Syndrome]:
        """The error is its own syndrome."""
        length = self.program.code.length
        return Builder("syndrome").build(), Syndrome(tuple(range(length)), np.eye(length, dtype=np.uint8))

    @property
    def _searches(self) -> bool:
        return self.system_qubits <= self.options.scaled(_MOST_SEARCHED)

    @cached_property
    def _cheapest(self) -> tuple[_Form, Ending]:
        """Wires that keep running parities save gates in the reference state, and may cost more later."""
        forms = [_form(self.program, keep_parities=False)]
        if self._searches and any(site.checks.holding for site in _reference(self.program).sites):
            other = _form(self.program, keep_parities=True)
            forms += [other] if other.letters <= _MOST_GROWTH * forms[0].letters else []
        found = [(form, self._best_ending(form, 0)) for form in forms]
        return min(found, key=lambda one: cz_count(one[0].circuit) + one[1].two_qubit_gates)

    def _best_ending(self, form: _Form, trial: int) -> Ending:
        rows, negated = as_rows(form.generators, self.system_qubits)
        partners, spares = _reference(self.program).partners, spare_qubits(rows) if self._searches else []
        endings = (
            _ending(rows, partners, spared, *diagonalise(rows, negated, rng, spared, partners))
            for spared in ([[], spares] if spares else [[]])
            for rng in encoder_trials(self.options, self.system_qubits, trial)
        )
        return min(endings, key=lambda ending: ending.two_qubit_gates)


class MatrixProductOnBellPairs(BellPairs):
    """The paper's steps after the same reference state, with the generators in place of the terms."""

    def check(self, decoding: Decoding) -> None:
        """The decoder is linear, and all errors occur."""

    def dicke(self, distances: np.ndarray | None = None) -> list[Circuit]:
        return [self._prepared.circuit]

    @cached_property
    def _prepared(self) -> _Form:
        return _form(self.program, keep_parities=False)

    @cached_property
    def _own(self) -> BellPairs:
        """The paper's circuit for the generators that the reference state's wires stand for."""
        rows, negated = as_rows(self._prepared.generators, self.system_qubits)
        return BellPairs(dataclasses.replace(self.program, code=Code(rows), negated=negated), self.options)

    def phases(self, decoding: Decoding) -> list[Circuit]:
        return self._own.phases(decoding)

    def decoding(self, decoder: BaseDecoder, trial: int) -> Decoding:
        return self._own.decoding(decoder, trial)

    def _registers(self, decoding: Decoding) -> dict[str, Sequence[int]]:
        return DensityOutput._registers(self, decoding)


def _reference(program: Program) -> Reference:
    assert program.reference is not None
    return program.reference


def _form(program: Program, *, keep_parities: bool) -> _Form:
    """The state holds the eigenvalue of a generator that has no partner, and a Hadamard gives its power."""
    assert program.negated is not None
    reference = _reference(program)
    prepared = prepare(reference.sites, "matrix product state", keep_parities=keep_parities)
    builder = Builder("reference", program.code.length)
    builder.call(prepared.circuit)
    for wire in reference.turned:  # -i if both are set
        builder.add(Op.RZ, wire, angle=-math.pi / 4)
        builder.add(Op.RZ, wire + 1, angle=-math.pi / 4)
        builder.add(Op.CX, wire + 1, wire)
        builder.add(Op.RZ, wire, angle=math.pi / 4)
        builder.add(Op.CX, wire + 1, wire)
    paired = [wire + step for wire in reference.partners for step in (0, 1)]
    builder.add_each(Op.H, np.delete(np.arange(program.code.length), paired))
    generators = as_paulis(program.code.rows, program.negated)
    for source, target in prepared.sums:
        generators[target] = generators[target].times(generators[source])
    return _Form(builder.build(), generators)


def _ending(
    rows: np.ndarray, partners: Sequence[int], spared: list[int], undo: Circuit, homes: list[int]
) -> Ending:
    """A generator that still has a Z on a spared qubit passes its bit on to that qubit."""
    qubits, (z, x) = undo.width, np.hsplit(rows, 2)
    as_x = {homes[wire]: wire for wire in partners}
    as_z = {home: wire for wire, home in enumerate(homes) if as_x.get(home) != wire}
    fresh = iter(range(len(rows), 2 * qubits))
    system, environment = (
        tuple(held[qubit] if qubit in held else next(fresh) for qubit in range(qubits))
        for held in (as_z, as_x)
    )
    mix, encode = Builder("mix"), Builder("encode")
    for qubit in spared:
        mix.add_each(Op.CX, np.flatnonzero(z[:, qubit] | x[:, qubit]), system[qubit])
    mix.add_each(Op.H, system)
    mix.add_each(Op.CX, system, environment)
    encode.call(undo, system, inverted=True)
    return Ending(system, environment, (mix.build(), encode.build()))
