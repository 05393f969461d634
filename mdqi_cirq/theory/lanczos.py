"""Lanczos steps, whose vectors are orthonormal polynomials of a matrix applied to a start."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import sparray

_EXHAUSTED = 1e-13  # a step this small, beside the product that it is left from, is rounding


def lanczos(
    matrix: sparray, start: np.ndarray, degree: int, *, keep: bool
) -> Iterator[tuple[np.ndarray, float, float]]:
    """Each vector, its diagonal entry, and the step into it. `keep` projects out all earlier ones."""
    basis, step = start[None], 0.0
    for done in range(degree + 1):
        vector = matrix @ basis[-1]
        yield basis[-1].copy(), float(vector @ basis[-1]), step
        if done == degree:
            return
        size = np.linalg.norm(vector)
        for _ in range(1 + keep):  # once is not enough to keep a whole basis orthogonal
            vector -= basis @ vector @ basis
        if (step := float(np.linalg.norm(vector))) <= _EXHAUSTED * size:
            return
        basis = np.vstack([basis if keep else basis[-1], vector / step])
