"""Merges constraints over F_p whose rows are proportional, and sets aside those whose row is zero.

Such rows are codewords of weight 2 and 1, on which not even one error can be decoded. But all the
constraints of proportional rows are functions of one value, so one of them can carry errors for all:
it takes the set and the weight that come nearest to their sum. The state is DQI on the carriers, and the
objective stays the sum of all constraints.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..compiler.codes.code import Code
from ..compiler.frozen import frozen_array
from ..problems.limits import CANCELLED
from ..theory.constraints import Constraints

_DIGITS = 13  # of a merged weight, so that equal ones share a block


@dataclass(frozen=True)
class Merge:
    """The first of `constraints` stands for all, with this weight on the values `targets`.

    If their sum is constant, the weight is 0 and none of them carries errors.
    """

    constraints: tuple[int, ...]
    weight: float = 0.0
    targets: tuple[int, ...] = ()


def merge_proportional(given: Constraints) -> tuple[Constraints, tuple[Merge, ...]]:
    """The same objective on rows of which no two are dependent, and what was merged to get it."""
    code = given.code
    if code.field.is_binary or code.structure:
        return given, ()
    leaders = code.rows[np.arange(code.length), (code.rows != 0).argmax(axis=1)].astype(np.int64)
    groups = [group for group in _proportional(code, leaders) if len(group) > 1 or not leaders[group[0]]]
    if not groups:
        return given, ()
    accepts = given.accepts.copy()
    weights = given.weights.astype(float)
    remainders = np.zeros(accepts.shape)
    offset = 0.0
    merges = []
    for group in groups:
        total = _sum_by_value(given, group, leaders)
        weight, accepted = _nearest_constraint(total, CANCELLED * given.weights[group].sum())
        rest = total - weight * np.where(accepted, 1, -1)
        offset += float(rest.mean())
        weights[group] = 0
        weights[group[0]] = weight
        accepts[group[0]] = accepted
        remainders[group[0]] = rest - rest.mean()
        merges.append(Merge(tuple(group), weight, tuple(np.flatnonzero(accepted).tolist())))
    if not len(kept := np.flatnonzero(weights)):
        return given, ()
    rows = frozen_array(code.rows[kept], code.rows.dtype)
    carriers = Constraints(
        Code(rows, code.field), frozen_array(accepts[kept], bool), weights[kept], offset, remainders[kept]
    )
    return carriers, tuple(merges)


def _proportional(code: Code, leaders: np.ndarray) -> list[list[int]]:
    """The positions, grouped by their row once it is scaled to start with 1."""
    scaled = code.field.divide(code.rows, leaders[:, None]).astype(code.field.dtype)
    groups = defaultdict(list)
    for position, row in enumerate(scaled):
        groups[row.tobytes()].append(position)
    return list(groups.values())


def _sum_by_value(given: Constraints, group: list[int], leaders: np.ndarray) -> np.ndarray:
    """What the group adds to F, for each value of its first row."""
    field = given.code.field
    factors = field.divide(leaders[group], leaders[group[0]])
    values = field.multiply(factors[:, None], np.arange(field.order))
    held = np.take_along_axis(given.accepts[group], values, axis=1)
    return given.weights[group] @ np.where(held, 1.0, -1.0)


def _nearest_constraint(total: np.ndarray, negligible: float) -> tuple[float, np.ndarray]:
    """The weight and accepted values that fit `total` best by least squares, up to a constant."""
    p = len(total)
    if np.ptp(total) <= negligible:
        return 0.0, np.zeros(p, bool)
    order = np.argsort(-total, kind="stable")  # the best set of any size has the highest values
    shares = np.arange(1, p) / p
    covariances = 2 * np.cumsum(total[order] - total.mean())[:-1] / p
    variances = 4 * shares * (1 - shares)
    last = int((covariances / np.sqrt(variances)).argmax())
    weight = float(f"{covariances[last] / variances[last]:.{_DIGITS}g}")
    return weight, np.isin(np.arange(p), order[: last + 1])
