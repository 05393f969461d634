"""From the solution of a classical program to the density matrix of a Hamiltonian.

Commuting terms are parities of the eigenvalues of rank(B) generators. So the program whose rows are the
terms' bits gives those eigenvalues z with the probabilities P(H)² / Tr P(H)². What is left is Clifford:

1. Hadamards turn the syndrome into z, and put the other qubits of the system into |+⟩.
2. A CNOT copies each qubit of the system to the environment, which leaves a mixture of basis states.
3. An encoder takes each Z that holds a bit of z to its generator.

Where all terms have the same letter on a qubit, or I, the encoder may leave that qubit out. It then takes
the parity of those terms' error bits at the start, which is often far fewer gates.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from ..algebra import gf2
from ..arithmetic.syndrome import Syndrome
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..options import Options
from ..paulis.diagonalise import diagonalise
from ..paulis.strings import as_paulis, as_rows, product
from ..program import Program
from .base import Construction
from .decoding import Decoding, Ending
from .in_place import InPlace

_MOST_TRIALS, _TRIAL_BUDGET = 12, 600  # the budget is in qubits


class DensityOutput(Construction):
    """What both constructions for a Hamiltonian share. The system's wires are in the order of the letters."""

    @property
    def system_qubits(self) -> int:
        return self.program.code.variables // 2

    def fourier(self, decoding: Decoding) -> list[Circuit]:
        """The ending has the Hadamards in it."""
        return list(decoding.ending.stages)

    def readout(self, decoding: Decoding) -> np.ndarray:
        return np.eye(self.system_qubits, dtype=np.uint8)

    def _registers(self, decoding: Decoding) -> dict[str, Sequence[int]]:
        return {"system": decoding.ending.system, "environment": decoding.ending.environment}


class MixedState(DensityOutput, InPlace):
    """The in-place circuit of the terms' classical program, and then the Clifford gates above."""

    def _ending(self, syndrome: Syndrome, clear: Circuit, trial: int) -> Ending:
        program, options = self.program, self.options
        generators = _generators(program, syndrome)
        streams = encoder_trials(options, self.system_qubits, trial)
        spares = spare_qubits(program.code.rows)
        endings = (
            _ending(program, syndrome, clear.width, spared, *diagonalise(*generators, rng, spared))
            for spared in ([[], spares] if spares else [[]])
            for rng in streams
        )
        return min(endings, key=lambda ending: ending.two_qubit_gates)


def _ending(
    program: Program,
    syndrome: Syndrome,
    decoder_width: int,
    spared: list[int],
    undo: Circuit,
    homes: list[int],
) -> Ending:
    """The decoder's ancillas are free again for all but the spared qubits, which are in use while it runs."""
    (z, x), start, qubits = np.hsplit(program.code.rows, 2), program.code.length, undo.width
    fresh = iter(range(start, stop := start + 2 * qubits - len(homes) - len(spared)))
    placed = dict(zip(homes, syndrome.wires, strict=True)) | dict(
        zip(spared, itertools.count(max(stop, decoder_width)))
    )
    system = tuple(placed[qubit] if qubit in placed else next(fresh) for qubit in range(qubits))
    environment, parities, mix, encode = tuple(fresh), Builder("parities"), Builder("mix"), Builder("encode")
    for qubit in spared:
        parities.add_each(Op.CX, np.flatnonzero(z[:, qubit] | x[:, qubit]), system[qubit])
    mix.add_each(Op.H, system)
    mix.add_each(Op.CX, system, environment)
    encode.call(undo, system, inverted=True)
    return Ending(system, environment, (mix.build(), encode.build()), (parities.build(),) if spared else ())


def encoder_trials(options: Options, qubits: int, trial: int) -> list[np.random.Generator]:
    """A random stream for each search of the encoder."""
    return options.rng("encoder", trial).spawn(options.trials(_TRIAL_BUDGET, qubits, _MOST_TRIALS))


def spare_qubits(rows: np.ndarray) -> list[int]:
    """Qubits with one letter, in as few terms as may be, without which the terms keep their rank."""
    z, x = np.hsplit(rows, 2)
    plain = (z == x).all(axis=0) | ~z.any(axis=0) | ~x.any(axis=0)
    used, others = z | x, np.hstack([z[:, ~plain], x[:, ~plain]])
    order = np.flatnonzero(plain)[np.argsort(-used[:, plain].sum(axis=0, dtype=int), kind="stable")]
    pivots = set(gf2.row_reduce(np.hstack([others, used[:, order]]))[1])
    return [qubit for column, qubit in enumerate(order.tolist(), others.shape[1]) if column not in pivots]


def _generators(program: Program, syndrome: Syndrome) -> tuple[np.ndarray, np.ndarray]:
    """The string whose eigenvalue each bit of z is, and its sign.

    Term i has the value (-1)^(target_i + checks[:, i] · z), so a product of terms can single out each bit.
    """
    assert program.negated is not None
    choices = gf2.solve(syndrome.checks, np.eye(len(syndrome.checks), dtype=np.uint8)).T
    terms = as_paulis(program.code.rows, program.negated ^ program.accepts[:, 1])
    generators = [product(terms[term] for term in np.flatnonzero(chosen)) for chosen in choices]
    return as_rows(generators, program.code.variables // 2)
