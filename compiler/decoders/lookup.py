"""The decoder for any small code, synthesised from the errors that can occur.

Over F_2 it clears one wire at a time:

1. Pick a codeword, and use CNOTs so that adding it to the error would flip one wire only. The
   other wires still tell all errors apart, so that wire is a function of them.
2. Search for a few parities of the other wires that determine it, and form them in place.
3. Clear it from those parities. Patterns that no error gives are don't-cares.

The parities are not undone. They only change the syndrome's basis, which the readout absorbs.
"""

from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..ir.circuit import Circuit
from ..parallel import run_trials
from .base import BaseDecoder, DecodingTask, Reach
from .contents import Cnot, WireContents
from .field_lookup import clear_by_lookup
from .parities import determining_parities
from .sign_lookup import repay_by_lookup
from .steps import Step, aligning_cnots, emit_plan

_CANDIDATES = 3  # next steps compared, at effort 1
_CLEARED_PER_LIST = 20  # qubits; over F_p each takes a table about as long as the list of errors
_WORTH_THREADS = 500  # errors
_ROUTED_CNOT = 2  # routing about doubles a CNOT, and hardly changes the walk that clears a wire


@dataclass(frozen=True)
class LookupDecoder(BaseDecoder):
    """Corrects up to half the code's distance, while there are at most `max_errors` errors to list."""

    name = "lookup"
    lists_errors = True
    max_errors: int = 50_000

    def past_radius(self) -> BaseDecoder:
        from .likeliest import LikeliestErrorDecoder  # it imports this module

        return LikeliestErrorDecoder(self.max_errors)

    @staticmethod
    def table_size(code: Code, degree: int) -> int:
        """The least `max_errors` that allows this degree."""
        repeats = 1 if code.field.is_binary else max(1, _cleared_qubits(code) // _CLEARED_PER_LIST)
        return code.error_count(degree) * repeats

    def reach(self, code: Code) -> Reach:
        distance, radius = code.distance, 0
        while radius < code.length and distance.exceeds(2 * radius + 2):
            if (size := self.table_size(code, radius + 1)) > self.max_errors:
                errors, counted = code.error_count(radius + 1), ""
                if size > errors:
                    counted = f" for each of {_cleared_qubits(code):,} qubits, which count as {size:,}"
                limit = f"degree {radius + 1} has {errors:,} errors to list{counted}"
                return Reach(radius, f"{limit}, over its max_errors of {self.max_errors:,}")
            radius += 1
        if distance.value is None:
            return Reach(radius, f"there are only {code.length} constraints")
        known = "" if distance.exact else "only proven to be at least "
        return Reach(radius, f"the code's distance is {known}{distance.value}")

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        errors = code.errors(degree)
        matches = np.flatnonzero((code.field.matmul(errors.T, code.rows) == syndrome).all(axis=1))
        return errors[:, matches[0]] if len(matches) else None

    def repays_signs(self, code: Code) -> bool:
        return not self.may_fail

    def sign_circuit(self, code: Code, degree: int) -> Circuit:
        return repay_by_lookup(code, degree)

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        if not task.code.field.is_binary:
            return clear_by_lookup(task), task.syndrome
        return emit_plan(task, plan_lookup(task, task.code.errors(task.degree)))


def _cleared_qubits(code: Code) -> int:
    return (code.length - code.rank) * code.field.width


def plan_lookup(task: DecodingTask, errors: np.ndarray) -> list[Step]:
    """The steps that clear each of these errors, whose syndromes all differ."""
    plan = _plan_in_place if task.in_place else _plan_from_register
    return plan(task, errors, task.options.rng(LookupDecoder.name, task.trial))


def _plan_from_register(task: DecodingTask, errors: np.ndarray, rng: np.random.Generator) -> list[Step]:
    """The paper's step 5: each error bit from the syndrome alone, which stays as it is."""
    start, plan = WireContents.of(task), []
    for target in task.error_wires:
        parities = determining_parities(start, list(task.syndrome.wires), target, errors, rng)
        controls, cnots = start.copy().gather(parities, rng)
        plan.append(Step(tuple(cnots), controls, target, undo=True))
    return plan


def _plan_in_place(task: DecodingTask, errors: np.ndarray, rng: np.random.Generator) -> list[Step]:
    contents, plan = WireContents.of(task), []
    while len(contents.codewords):
        step, contents = _next_step(contents, errors, task.options.scaled(_CANDIDATES), rng)
        plan.append(step)
    return plan


def _next_step(
    contents: WireContents, errors: np.ndarray, candidates: int, rng: np.random.Generator
) -> tuple[Step, WireContents]:
    """The cheapest of the steps that clear one of the lightest codewords."""
    contents.codewords, _ = gf2.shorten(contents.codewords)
    rows = np.argsort(contents.codewords.sum(axis=1) + rng.random(len(contents.codewords)))[:candidates]

    def attempt(choice: tuple[int, np.random.Generator]) -> tuple[Step, WireContents]:
        return _try_step(contents.copy(), choice[0], errors, choice[1])

    choices = zip(rows, rng.spawn(len(rows)), strict=True)
    options = run_trials(attempt, choices) if errors.shape[1] > _WORTH_THREADS else map(attempt, choices)
    return min(options, key=lambda option: _cost(*option))


def _cost(step: Step, after: WireContents) -> int:
    """Counts the CNOTs that the step leaves for later steps too."""
    return _ROUTED_CNOT * (len(step.cnots) + int(after.codewords.sum())) + 2 ** len(step.controls)


def _try_step(
    contents: WireContents, row: int, errors: np.ndarray, rng: np.random.Generator
) -> tuple[Step, WireContents]:
    target, isolating = _isolate(contents, row)
    sources = [wire for wire in contents.live if wire != target]
    controls, gathering = contents.gather(determining_parities(contents, sources, target, errors, rng), rng)
    gathering += aligning_cnots(contents, controls, target)
    contents.clear(target)
    return Step((*isolating, *gathering), controls, target), contents


def _isolate(contents: WireContents, row: int) -> tuple[int, list[Cnot]]:
    """Makes a codeword flip one wire only: the one with the fewest error bits, as it is easiest to clear."""
    support = np.flatnonzero(contents.codewords[row])
    target = int(support[contents.forms[support].sum(axis=1).argmin()])
    cnots = [(target, wire) for wire in support.tolist() if wire != target]
    contents.apply(cnots)
    return target, cnots
