"""A weighted max-XORSAT problem, as a user states it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.decoders.registry import DecoderSpec, named_decoders
from ..compiler.errors import InputError
from ..compiler.frozen import frozen_array

MOST_ENTRIES = 50_000_000  # of B, which is held as a dense array
WIDEST_RATIO = 1e10
WEIGHT_RANGE = (1e-100, 1e100)  # magnitudes whose squares still fit in a float


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Maximise F(x) = Σ weights[i] · f_i(x), where f_i is +1 if rows[i] · x = targets[i] (mod 2), else -1.

    `weights` is one number for each constraint, or one for all. Constraints whose weights have the same
    size form a block. Without a `degree`, the largest that the decoder is known to correct is used.

    >>> triangle = Problem([[1, 1, 0], [0, 1, 1], [1, 0, 1]], targets=[1, 1, 1], weights=[1, 1, 2])
    >>> float(triangle.objective([0, 0, 1]))
    2.0
    """

    rows: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    name: str
    degree: int | None
    decoder: DecoderSpec

    def __init__(
        self,
        rows: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike = 1.0,
        *,
        name: str = "problem",
        degree: int | None = None,
        decoder: DecoderSpec = "auto",
    ) -> None:
        matrix = _checked_rows(rows)
        named_decoders(decoder)
        fields = {
            "rows": matrix,
            "targets": _bits("targets", _one_for_each("targets", targets, len(matrix))),
            "weights": _checked_weights(_one_for_each("weights", weights, len(matrix))),
            "name": str(name),
            "degree": _checked_degree(degree),
            "decoder": decoder,
        }
        for field, value in fields.items():
            object.__setattr__(self, field, value)

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.constraints} constraints on {self.variables} variables>"

    @property
    def constraints(self) -> int:
        return len(self.rows)

    @property
    def variables(self) -> int:
        return self.rows.shape[1]

    def objective(self, assignments: ArrayLike) -> np.ndarray:
        """F of one assignment, or of each row of a table of them."""
        values = _bits("assignments", _numbers("assignments", assignments))
        if values.shape[-1:] != (self.variables,):
            cause = f"the shape is {values.shape}"
            raise InputError("assignments", cause, f"Give {self.variables} bits for each assignment")
        parities = values.astype(np.float32) @ self.rows.T.astype(np.float32) % 2
        return np.where(parities == self.targets, 1.0, -1.0) @ self.weights


def _numbers(place: str, values: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    except ValueError:
        raise InputError(place, "the lists differ in length", "Make them all equally long") from None
    if array.dtype.kind not in "buif":
        raise InputError(place, "not every entry is a real number", "Give a list or an array of numbers")
    return array


def _bits(place: str, values: np.ndarray) -> np.ndarray:
    if len(wrong := np.argwhere((values != 0) & (values != 1))):
        raise not_a_bit(place + "".join(f"[{index}]" for index in wrong[0]), values[tuple(wrong[0])])
    return frozen_array(values, np.uint8)


def not_a_bit(place: str, value: float) -> InputError:
    """Signs need their own remedy, as reducing them modulo 2 would make +1 and -1 the same."""
    is_sign = value == -1 and "rows" not in place
    remedy = "For signs, write 0 for +1 and 1 for -1" if is_sign else "Reduce it modulo 2"
    return InputError(place, f"{value} is not 0 or 1", remedy)


def _checked_rows(rows: ArrayLike) -> np.ndarray:
    if hasattr(rows, "edges"):
        raise InputError("rows", "this is a graph", "For its MaxCut, give networkx.incidence_matrix(graph).T")
    matrix = _numbers("rows", rows)
    if matrix.ndim != 2 or not matrix.any():
        cause = "no constraint has a variable" if matrix.ndim == 2 else f"the shape is {matrix.shape}"
        raise InputError("rows", cause, "Give a matrix with a row for each constraint, not all 0")
    if matrix.size > MOST_ENTRIES:
        raise InputError("rows", f"there are {matrix.size:,} entries", f"Give at most {MOST_ENTRIES:,}")
    return _bits("rows", matrix)


def _one_for_each(place: str, values: ArrayLike, constraints: int) -> np.ndarray:
    array = _numbers(place, values)
    if array.shape not in ((), (constraints,)):
        cause = f"the shape is {array.shape}, but there are {constraints} constraints"
        raise InputError(place, cause, "Give one number for each constraint")
    return np.broadcast_to(array, constraints)


def _checked_weights(weights: np.ndarray) -> np.ndarray:
    values = frozen_array(weights, float)
    for index, weight in enumerate(values.tolist()):
        check_weight(f"weights[{index}]", weight)
    if (largest := abs(values).max()) > WIDEST_RATIO * (smallest := abs(values).min()):
        cause = f"{largest:g} is over {WIDEST_RATIO:g} times {smallest:g}, so rounding would decide the state"
        raise InputError("weights", cause, "Bring them closer, or remove the lightest constraints")
    return values


def check_weight(place: str, weight: float) -> None:
    low, high = WEIGHT_RANGE
    if weight == 0:
        raise InputError(place, "the weight is 0", "Remove constraints that do not count")
    if not low <= abs(weight) <= high:
        raise InputError(place, f"{weight} cannot be a weight", f"Give a number of size {low:g} to {high:g}")


def _checked_degree(degree: int | None) -> int | None:
    if degree is None:
        return None
    if isinstance(degree, bool) or not isinstance(degree, int | np.integer) or degree < 0:
        raise InputError(
            "degree", f"{degree!r} is not a whole number of 0 or more", "Give one, or leave it out"
        )
    return int(degree)
