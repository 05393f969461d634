"""Writes a noisy circuit as its ideal blocks, each of which a *jump* follows with a small probability.

Whether a jump happens does not depend on the state, so between jumps a trajectory is the ideal circuit's,
and as sparse. Which Kraus operator a jump applies does depend on the state, as decay requires.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from ...validation.sparse.blocks import fuse
from .bases import sparse_bases
from .channels import NoisyGates, choi_matrix, transfer_matrix
from .kicks import matched_kicks
from .terms import Unitaries

_SINGLES = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]], [[1, 0], [0, 1]]])
_PAULIS = np.array([np.kron(*pair) for pair in itertools.product(_SINGLES, repeat=2)])  # the identity last
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Readout:
    """A qubit's noisy measurement: one of two projections, and for each the chance of then reading 1."""

    bras: np.ndarray  # a row for each
    ones: np.ndarray
    step: int  # how many must run before it


@dataclass(frozen=True, eq=False)
class Unravelled:
    """All operators are written in local bases that keep the state sparse."""

    gates: Unitaries
    jump_chances: np.ndarray  # for each step
    jumps: list[np.ndarray]  # for each step, its Kraus operators
    readouts: list[Readout]  # for each qubit
    ideal_terms: int  # about the most that a shot without errors has
    is_noisy: bool

    def first_jumps(self, uniform: np.ndarray) -> np.ndarray:
        """The step of a trajectory's first jump for each random number, or the number of steps for none."""
        return np.searchsorted(1 - np.cumprod(1 - self.jump_chances), uniform, "right")

    def jumps_from(self, first: int, rng: np.random.Generator) -> list[int]:
        """The steps of all of a trajectory's jumps."""
        jumps = rng.random(len(self.gates) - first) < self.jump_chances[first:]
        jumps[:1] = True
        return (first + np.flatnonzero(jumps)).tolist()


def unravel(noisy: NoisyGates, width: int, most_terms: int) -> Unravelled:
    """Raises NotSparse if even the ideal state has over `most_terms`."""
    blocks, last_gates = fuse(noisy.ideal, width)
    bases = sparse_bases(blocks, last_gates, most_terms)
    gates = Unitaries.of(bases.pairs, bases.matrices(blocks))
    ends = {qubit: step + 1 for step, pair in enumerate(bases.pairs.tolist()) for qubit in pair}
    if not noisy.incoherent:
        readouts = [
            _readout(transfer_matrix(last_gates[q]), bases.last[q], ends.get(q, 0)) for q in range(width)
        ]
        return Unravelled(gates, np.zeros(len(gates)), [], readouts, bases.most_terms, is_noisy=False)
    coherent = Unitaries.of(bases.pairs, bases.matrices(fuse(noisy.coherent, width)[0]))
    kicks = matched_kicks(gates, coherent, width, 2 * bases.most_terms)
    channels, last_channels = fuse(noisy.incoherent, width, size=4)
    chances, jumps = np.zeros(len(gates)), []
    for step, index in enumerate(bases.order):
        channel = channels[index].matrix @ kicks.transfer_matrix(step, bases.before[step])
        chances[step], operators = _jump(channel, blocks[index].matrix, bases.after[step])
        jumps.append(operators)
    readouts = [_readout(last_channels[q], bases.last[q], ends.get(q, 0)) for q in range(width)]
    return Unravelled(gates, chances, jumps, readouts, bases.most_terms, is_noisy=True)


def _jump(channel: np.ndarray, unitary: np.ndarray, basis: np.ndarray) -> tuple[float, np.ndarray]:
    """The least chance of a jump after the unitary, and its operators, that make up exactly this channel.

    The columns of any square root of a process matrix are Kraus operators. Those of the triangular one have
    few Paulis each, and the last is a multiple of the identity.
    """
    operators = (basis @ _PAULIS @ basis.conj().T @ unitary).reshape(16, 16)
    process = operators.conj() @ choi_matrix(channel) @ operators.T / 16
    root = np.linalg.cholesky(process + _ROUNDING * process.trace().real * np.eye(16))[:, :-1]
    return min(1.0, float((abs(root) ** 2).sum())), np.tensordot(root, _PAULIS, (0, 0))


def _readout(channel: np.ndarray, basis: np.ndarray, step: int) -> Readout:
    """`channel` is all that follows the qubit's last block."""
    reads_one = channel[3].reshape(2, 2).T  # its trace with the state is the chance of a 1
    ones, states = np.linalg.eigh(basis.conj().T @ reads_one @ basis)
    return Readout(np.ascontiguousarray(states.conj().T, complex), ones, step)
