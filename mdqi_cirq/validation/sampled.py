"""Runs the syndrome and the decoder, gate by gate, on random errors. It has no limit on size.

Those two stages only permute basis states, so one input at a time is a fair test of them. The other
stages have their checks in `stages/`.
"""

from collections.abc import Callable

import numpy as np

from ..compiler.compilation import Compilation
from ..compiler.errors import InputError
from ..compiler.ir.builder import Builder
from ..compiler.ir.classical import run_classical
from ..results.result import Result
from ..wording import for_caller
from .symbols import bits_of, times, width

ERRORS = 256


def random_errors(length: int, degree: int, p: int, rng: np.random.Generator) -> np.ndarray:
    """One in each row. Their weights go round from `degree` down to 0, in even steps if there are many."""
    steps = np.linspace(degree, 0, min(degree + 1, ERRORS)).round()
    places = rng.permuted(np.tile(np.arange(length), (ERRORS, 1)), axis=1)
    return np.where(places < np.resize(steps, ERRORS)[:, None], rng.integers(1, p, size=places.shape), 0)


def logical_state(result: Result) -> Compilation:
    if result.compilation is None:
        remedy = for_caller(
            command_line="Validate the program itself, not a folder",
            python="A saved folder does not hold it, so validate what `estimate(result.problem)` returns",
        )
        raise InputError("method", "sampling needs the logical circuit", remedy)
    if result.compilation.plan is None:
        raise no_decoder()
    return result.compilation


def no_decoder() -> InputError:
    return InputError("result", "it has no decoder to check", "Let `compile` run up to the pass 'decoder'")


def decoding_faults(result: Result, forms_of: Callable[[Compilation], np.ndarray]) -> list[str]:
    """`forms_of` gives the matrix that takes an error to the syndrome that the circuit should leave."""
    state, p = logical_state(result), result.problem.p
    plan = state.require_plan()
    if len(stages := plan.construction.permuting_stages(plan.decoding, state.stages)) < 2:
        raise no_decoder()
    solution, forms = list(plan.decoding.syndrome.measured_wires), forms_of(state)
    builder = Builder("sampled", max(solution) + 1)
    for stage in stages:
        builder.call(stage)
    values = result.problem.accepts.shape[1]
    length = len(forms) * width(p) // width(values)
    errors = random_errors(length, state.program.degree, values, state.options.rng("sampled"))
    digits = errors if values == p else bits_of(errors, values)
    try:
        # On the error's wires, a symbol's least significant bit comes first.
        bits = run_classical(builder.build(), bits_of(errors[:, ::-1], values)[:, ::-1].T).T
    except ValueError as error:
        return [f"on a sampled error, {error}"]
    if len(solution) != forms.shape[1] * width(p):
        return [f"the readout takes {forms.shape[1] * width(p)} bits, and the solution has {len(solution)}"]
    wrong = (bits[:, solution] != bits_of(times(digits, forms, p), p)).any(axis=1)
    left = np.delete(bits, solution, axis=1).any(axis=1)
    hidden = np.zeros(ERRORS, bool)
    if decoder := state.program.fallible:
        code = state.program.code
        missed = ~decoder.corrects(code, state.program.degree, errors.T.astype(code.field.dtype))
        wrong, left, hidden = wrong & ~missed, left & ~missed, missed & ~left
    weights = np.count_nonzero(errors, axis=1)
    return [
        f"{failed.sum()} of {ERRORS} sampled errors {what}; the lightest has weight {weights[failed].min()}"
        for failed, what in (
            (wrong, "give the wrong syndrome"),
            (left, "leave other wires set"),
            (hidden, "set no flag, though the classical decoder fails"),
        )
        if failed.any()
    ]
