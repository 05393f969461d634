"""The majority-logic decoder, whose size is polynomial in the code's length and the degree.

Take 2l checks that share only position j. With at most l errors, more than l of them fail if
y_j = 1, and at most l if y_j = 0. So y_j is their majority, and no error has to be listed.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..ir.circuit import Circuit
from .base import BaseDecoder, DecodingTask, Reach
from .contents import WireContents
from .orthogonal import count_own_checks, orthogonal_checks
from .steps import Step, aligning_cnots, emit_plan

_RECENT_DISCOUNT = 0.6  # routing has just brought those wires together
_FORGOTTEN = 2.0**-10  # a recency too small to matter


@dataclass(frozen=True)
class MajorityDecoder(BaseDecoder):
    """Corrects l errors where every position has 2l orthogonal checks: on a graph, up to half its girth."""

    name = "majority"

    def reach(self, code: Code) -> Reach:
        if not code.field.is_binary:
            return Reach(0, "it works over F_2 only")
        if code.large_graph and (girth := code.distance.value):
            return Reach((girth - 1) // 2, f"the graph has a cycle of {girth} edges")
        if code.rank == code.length:
            counts = []
        elif code.is_sparse:
            counts = list(zip(count_own_checks(code), range(code.length), strict=True))
        else:
            counts = [
                (len(checks), row) for row, checks in enumerate(_checks(code, None)) if checks != [1 << row]
            ]
        if not counts:
            return Reach(code.length, f"there are only {code.length} constraints")
        fewest, row = min(counts)
        return Reach(
            fewest // 2,
            f"it needs 2 orthogonal checks for each error, and finds {fewest} on constraint {row}",
        )

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        try:
            # Every error with this syndrome fails the same checks, so any one of them will do.
            (word,) = gf2.as_integers(gf2.solve(code.rows.T, np.asarray(syndrome)[:, None]).T)
        except ValueError:
            return None
        votes = [[(check & word).bit_count() % 2 for check in checks] for checks in _votes(code, degree)]
        error = np.zeros(code.length, np.uint8)
        error[: len(votes)] = [2 * sum(failed) > len(failed) for failed in votes]
        return error if error.sum() <= degree and (gf2.multiply(error, code.rows) == syndrome).all() else None

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """Clears next whichever bit has its checks on the fewest wires, counting recent ones as less."""
        rng = task.options.rng(self.name, task.trial)
        contents, plan = WireContents.without_codewords(task), []
        masks, recency = _checks_over_wires(task, len(contents.forms)), np.zeros(len(contents.forms))
        uses = masks.sum(axis=2, dtype=np.float32)
        totals = uses.sum(axis=0)  # infinite for a bit that is cleared
        for _ in task.error_wires:
            recent = np.flatnonzero(recency > _FORGOTTEN)
            prices = totals - _RECENT_DISCOUNT * recency[recent] @ uses[recent]
            index = np.argmin(prices + rng.random(len(prices)))
            totals[index], recency = np.inf, np.maximum(recency / 2, uses[:, index] > 0)
            controls, cnots = contents.gather(
                [set(np.flatnonzero(mask).tolist()) for mask in masks[:, index].T], rng
            )
            if task.in_place:
                cnots += aligning_cnots(contents, controls, task.error_wires[index])
            plan.append(Step(tuple(cnots), controls, task.error_wires[index], undo=not task.in_place))
            if not task.in_place:
                continue
            for control, target in cnots:
                masks[control] ^= masks[target]
            for changed in np.flatnonzero(uses[list(controls)].any(axis=0) & (totals < np.inf)):
                masks[:, changed] = gf2.shorten(masks[:, changed].T)[0].T
                uses[:, changed] = masks[:, changed].sum(axis=1)
                totals[changed] = uses[:, changed].sum()
        return emit_plan(task, plan)


def _votes(code: Code, degree: int) -> list[list[int]]:
    """At most 2l checks for each position. The reach on a large graph is known without finding more."""
    found = _checks(code, 2 * max(degree, 1) if code.large_graph else None)
    return [checks[: 2 * degree] for checks in found]


@functools.lru_cache(maxsize=1)  # one compilation asks several times about one code
def _checks(code: Code, enough: int | None) -> list[list[int]]:
    """For each position, up to the first that has too few: the rest of a long search cannot help."""
    found = []
    for row, checks in enumerate(orthogonal_checks(code, enough)):
        found.append(checks)
        if len(checks) < 2 and checks != [1 << row]:
            break
    return found


def _checks_over_wires(task: DecodingTask, width: int) -> np.ndarray:
    """wires x error wires x 2l: the wires that sum to each check, in a basis that needs few of them."""
    votes, found = 2 * task.degree, _votes(task.code, task.degree)
    checks = [check for wire in task.error_wires for check in (found[wire] + [0] * votes)[:votes]]
    masks = np.zeros((len(checks), width), np.uint8)
    masks[:, task.syndrome.wires] = gf2.solve(
        task.syndrome.checks.T, gf2.from_integers(checks, task.code.length).T
    ).T
    grouped = masks.reshape(len(task.error_wires), votes, width)
    for group in grouped:
        group[:], _ = gf2.shorten(group)
    return np.ascontiguousarray(grouped.transpose(2, 0, 1))
