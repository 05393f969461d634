"""How much of the gain each Pauli error would take, at each place in a circuit of CZs, at any width.

Each one-qubit gate is split into the nearest Clifford gate and a small rotation. The flags, the constraints
and the rotations' axes are then Pauli strings, which are carried backwards through the Clifford gates. An
error that commutes with all later rotations reaches the end as it is: either a flag catches it, which costs
a shot and no gain, or it reverses some constraints. An error that disturbs later rotations is caught in part.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from ..algebra import gf2
from ..ir.flat import Kind
from ..ir.segments import Segments
from ..program import Program, block_numbers
from .bloch import rotations

_MOST_GATES = 1000  # nothing is left of a larger circuit's signal
_NEGLIGIBLE = 1e-6  # of an angle
# An error that disturbs rotations has a harm of its own, and keeps a part of that of the constraints that it
# would reverse. One that disturbs nearly all comes before the decoder, whose flags then miss more of them.
# These are fitted to the simulation of every single error in circuits of 15 qubits.
_DISTURBED, _STILL_REVERSED, _BEFORE_DECODER, _NEARLY_ALL = 0.16, 0.23, 0.32, 0.01

_SIGNED = [np.eye(3)[list(order)] * signs for order in itertools.permutations(range(3))
           for signs in itertools.product((1, -1), repeat=3)]  # fmt: skip
_CLIFFORDS = np.array([matrix for matrix in _SIGNED if np.linalg.det(matrix) > 0])


@dataclass(frozen=True, eq=False)
class Stakes:
    """What the gain is made of: for each constraint its share, and the measured bits whose sum decides it."""

    shares: np.ndarray
    parities: np.ndarray  # constraints x bits of the solution


def stakes_of(program: Program, readout: np.ndarray) -> Stakes:
    """For max-XORSAT, with the matrix that takes the measured bits to an assignment."""
    return Stakes(gain_shares(program), gf2.multiply(program.code.rows, readout))


def is_xorsat(program: Program) -> bool:
    return program.code.field.is_binary and program.negated is None


def gain_shares(program: Program) -> np.ndarray:
    """A constraint's bias grows with its weight, so its share of the gain grows with the square."""
    weights = np.array([block.weight for block in program.blocks], float)[block_numbers(program.blocks)]
    squares = (weights / abs(weights).max()) ** 2
    return squares / squares.sum()


def harms(segments: Segments, stakes: Stakes | None) -> np.ndarray | None:
    """Row 2g + side has the harm of an X, a Y and a Z on that qubit, just after gate g.

    A harm of 1 leaves a shot no better than a guess. None means that all errors must count alike.
    """
    count = len(segments.pairs)
    if stakes is None or not 0 < count <= _MOST_GATES or (segments.kinds != Kind.CZ).any():
        return None
    if stakes.parities.shape[1] != len(segments.solution):
        return None  # a user's pass has changed what is measured
    turns = rotations(segments.turns)
    cliffords = _CLIFFORDS[(turns.reshape(-1, 9) @ _CLIFFORDS.reshape(-1, 9).T).round(6).argmax(axis=1)]
    angles = abs(Rotation.from_matrix(turns @ cliffords.swapaxes(1, 2)).as_rotvec())
    angles[segments.is_last, 2] = 0  # a phase before a measurement
    flags, constraints = len(segments.flags), len(stakes.shares)
    clashes, order = _clashes(segments, stakes, abs(cliffords).argmax(axis=1), angles > _NEGLIGIBLE)
    table = gf2.from_integers(clashes, flags + constraints + len(order)).astype(np.float32)
    caught = table[:, :flags].any(axis=1)
    reversed_share = table[:, flags : flags + constraints] @ stakes.shares
    whole = np.exp(table[:, flags + constraints :] @ np.log(np.cos(angles.ravel()[order]) ** 2))
    missed = ~caught * 2 * reversed_share
    disturbed = _DISTURBED + _STILL_REVERSED * missed + _BEFORE_DECODER * (caught & (whole < _NEARLY_ALL))
    return (whole * missed + (1 - whole) * disturbed).reshape(-1, 3)


def _clashes(
    segments: Segments, stakes: Stakes, images: np.ndarray, is_rotated: np.ndarray
) -> tuple[list[int], list[int]]:
    """For each error, a mask of the later strings that it anticommutes with: flags, constraints, rotations.

    Each segment's Clifford gate takes axis a to axis `images[a]`, and its rotations follow. Also returns
    the rotations in the order of their bits, each as 3 · segment + axis.
    """
    flags, sides = len(segments.flags), segments.pairs.size
    measured = {qubit: 1 << index for index, qubit in enumerate(segments.flags)}
    for qubit, mask in zip(segments.solution, gf2.as_integers(stakes.parities.T), strict=True):
        measured[qubit] = mask << flags
    first, order = flags + len(stakes.shares), list[int]()
    axes, rotated = images.tolist(), is_rotated.tolist()

    def before_turn(segment: int, x: int, z: int) -> list[int]:
        for axis in itertools.compress(range(3), rotated[segment]):
            bit = 1 << first + len(order)
            x, z = x | bit * (axis != 0), z | bit * (axis != 2)
            order.append(3 * segment + axis)
        return [(x, x ^ z, z)[axis] for axis in axes[segment]]

    ahead = [before_turn(sides + qubit, measured[qubit], 0) for qubit in range(segments.width)]
    found = [[0] * 3] * sides
    for gate, (one, other) in reversed(list(enumerate(segments.pairs.tolist()))):
        left, right = found[2 * gate : 2 * gate + 2] = ahead[one], ahead[other]
        # An X before a CZ is that X after it, with a Z on the other qubit.
        ahead[one] = before_turn(2 * gate, left[0] ^ right[2], left[2])
        ahead[other] = before_turn(2 * gate + 1, right[0] ^ left[2], right[2])
    return list(itertools.chain(*found)), order
