"""Real isometries that depend on control qubits, as Y rotations and CZs.

This is the cosine–sine decomposition (Shende, Bullock and Markov, arXiv:quant-ph/0406176; for isometries,
Iten et al., arXiv:1501.06911), kept real. An array of matrices has one for each value of the controls. In
every index the first wire is the least significant.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arithmetic.multiplex import Walk, plan_walk


@dataclass(frozen=True, eq=False)
class Rotation:
    walk: Walk
    controls: tuple[int, ...]
    target: int


def decompose(
    isometries: np.ndarray, controls: Sequence[int], wires: Sequence[int]
) -> tuple[list[Rotation], np.ndarray]:
    """Gates G and orthogonal matrices W with isometry = G W. The input is on the first wires, the rest are 0.

    W is left to whoever prepares the input. Cost: about 2^(c + 2a) CZs and as many rotations, for c controls
    and an input of a wires that grows by one.
    """
    count, rows, columns = isometries.shape
    if rows == columns:
        return [], isometries
    outer, angles, gauge = _cosine_sine(isometries)
    later, signs = _exactly(outer, [*controls, wires[-1]], wires[:-1])
    low, high = signs.reshape(2, count, columns)
    inputs = wires[: columns.bit_length() - 1]
    angles = np.arctan2(high * np.sin(angles), low * np.cos(angles))
    return [_rotation(angles, [*controls, *inputs], wires[-1]), *later], gauge


def nearest_isometries(matrices: np.ndarray) -> np.ndarray:
    """Columns that are orthonormal stay as they are, and columns of 0 are filled in."""
    left, _, right = np.linalg.svd(matrices, full_matrices=False)
    return np.asarray(left @ right)


def _exactly(
    isometries: np.ndarray, controls: Sequence[int], wires: Sequence[int]
) -> tuple[list[Rotation], np.ndarray]:
    """Gates that are right but for a sign for each control value and column, and those signs."""
    later, gauge = decompose(isometries, controls, wires)
    first, signs = _orthogonal(gauge, controls, wires[: gauge.shape[1].bit_length() - 1])
    return first + later, signs


def _orthogonal(
    matrices: np.ndarray, controls: Sequence[int], wires: Sequence[int]
) -> tuple[list[Rotation], np.ndarray]:
    """As `_exactly`, for square matrices. Signs move through each rotation towards the input."""
    count, half = len(matrices), matrices.shape[1] // 2
    if not half:
        return [], np.sign(matrices[:, 0])
    outer, angles, first = _cosine_sine(matrices[:, :, :half])
    top, bottom = (outer.mT @ np.concatenate(np.split(matrices[:, :, half:], 2, axis=1))).reshape(
        2, count, half, half
    )
    second = nearest_isometries(np.cos(angles)[..., None] * bottom - np.sin(angles)[..., None] * top)
    inner_controls = [*controls, wires[-1]]
    later, signs = _orthogonal(outer, inner_controls, wires[:-1])
    low, high = signs.reshape(2, count, half)
    middle = _rotation(low * high * angles, [*controls, *wires[:-1]], wires[-1])
    # A walk does not come back to its start, which leaves a Z on the target for some values of the controls.
    start = middle.walk.stops[-1][0] if middle.walk.stops else 0
    is_negated = np.bitwise_count(np.arange(angles.size) & start).reshape(half, count).T & 1
    inner = np.concatenate([low[..., None] * first, np.where(is_negated, -high, high)[..., None] * second])
    earlier, signs = _orthogonal(inner, inner_controls, wires[:-1])
    return [*earlier, middle, *later], np.hstack([signs[:count], signs[count:]])


def _cosine_sine(isometries: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """U, θ and W with top half = U_0 cos θ W and bottom half = U_1 sin θ W. U has all U_0, then all U_1."""
    top, bottom = np.split(isometries, 2, axis=1)
    left, cosines, gauge = np.linalg.svd(top, full_matrices=False)
    # With the largest sines first, the columns that rounding decides cannot disturb the others.
    left, cosines, gauge = left[..., ::-1], cosines[:, ::-1], gauge[:, ::-1]
    right, triangle = np.linalg.qr(bottom @ gauge.mT)
    return np.concatenate([left, right]), np.arctan2(triangle.diagonal(0, 1, 2), cosines), gauge


def _rotation(angles: np.ndarray, controls: Sequence[int], target: int) -> Rotation:
    """`angles` has a row for each value of the first controls, and a column for each of the others."""
    return Rotation(plan_walk(dict(enumerate((2 * angles.T).ravel().tolist()))), tuple(controls), target)
