"""Validates a streamed circuit of any size, by following paths through all of its gates.

A path ends in the syndrome of one error. The definition gives that error's amplitude, and the path must have
the same magnitude and sign, whatever was measured on the way. On the paths that follow the Born rule, the
root mean square of the relative errors estimates the distance between the two states.
"""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from ..compiler.compilation import Compilation
from ..compiler.ir.builder import join
from ..compiler.ir.classical import STATES, run_signed
from ..results.result import Result
from .checker import Findings
from .error_terms import ErrorTerms
from .gadgets import POWERS
from .heavy_errors import check_stream
from .reading import CircuitFault
from .sampled import random_errors
from .stream_gates import check_wide_gates
from .stream_walk import StreamWalker
from .symbols import bits_of, symbols_of

PATHS = STATES
_FALSE_ALARM = 1e-4
_ROUNDING = 1e-7
_WRONG_PHASE = 1e-4  # radians. Rounding an angle changes a path's magnitude, and not its phase.


def path_findings(result: Result, state: Compilation) -> Findings:
    """What is wrong on paths through the circuit, or with one stage on inputs that paths seldom give."""
    terms, tries = ErrorTerms(result), _tries(state.require_plan().decoding.failure_rate)
    faults = [
        *_faults(lambda trial: _check_decoder(terms, state, trial), tries),
        *_faults(lambda _: check_stream(terms, state), 1),
        *_faults(lambda trial: _check_paths(terms, state, trial), tries),
    ]
    wide = check_wide_gates(terms, state)
    return Findings(
        [*faults, *wide.failures], ["all other paths", *wide.not_checked, "the predicted objective"]
    )


def _tries(failure_rate: float) -> int:
    """A decoder that leaves out rare cases may meet one. So a check is made again, on new inputs.

    It is made so often that all tries meet one only with the chance `_FALSE_ALARM`.
    """
    return math.ceil(math.log(_FALSE_ALARM, 1 - (1 - failure_rate) ** PATHS)) if failure_rate else 1


def _faults(check: Callable[[int], None], tries: int) -> list[str]:
    """The last fault, unless one try has none."""
    faults = []
    for trial in range(tries):
        try:
            check(trial)
        except (CircuitFault, ValueError) as fault:
            faults = [str(fault)]
        else:
            return []
    return faults


def _check_decoder(terms: ErrorTerms, state: Compilation, trial: int) -> None:
    """Paths seldom have a light error, or one on which Euclid's algorithm meets a 0. These often do."""
    program, rng = state.program, state.options.rng("sampled", trial)
    errors = random_errors(program.code.length, program.degree, program.code.p, rng)
    _cancel_first_sums(errors[::4], state, rng)
    _cancel_discrepancies(errors[1::2], state, rng)
    owed = np.hstack([bits_of(errors[:, ::-1], program.code.p)[:, ::-1], errors != 0]).T
    measured = ~np.isin(np.arange(program.code.length), state.require_plan().decoding.kept)
    owed &= np.append(np.repeat(measured, program.code.field.width), measured)[:, None]
    inputs = np.zeros((state.logical.width, len(errors)), np.uint8)
    inputs[: len(owed)] = rng.integers(2, size=owed.shape, dtype=np.uint8)
    inputs[list(state.require_plan().decoding.solution)] = terms.measured_bits(errors).T
    outputs, negative = run_signed(join(stage for stage in state.stages if stage.name == "decoder"), inputs)
    wrong_sign = negative != np.bitwise_xor.reduce(inputs[: len(owed)] & owed)
    if (wrong := wrong_sign | (outputs != inputs).any(axis=0)).any():
        raise CircuitFault(
            f"on {wrong.sum()} of {len(errors)} sampled errors, the decoder leaves a sign or a wire wrong"
        )


def _cancel_first_sums(errors: np.ndarray, state: Compilation, rng: np.random.Generator) -> None:
    """Gives each error new values, for which a run of its power sums is 0."""
    code = state.program.code
    for error in errors:
        if len(support := np.flatnonzero(error)) > 1:
            first = rng.integers(3)
            basis = code.field.null_space(code.rows[support, first : first + rng.integers(1, len(support))].T)
            error[support] = code.field.matmul(rng.integers(code.p, size=len(basis)), basis)


def _cancel_discrepancies(errors: np.ndarray, state: Compilation, rng: np.random.Generator) -> None:
    """Changes one value of each error, so that the decoder meets a 0 in its last round but one, or earlier.

    It does in round k if the k x k Hankel matrix of the sums is singular. A value changes that by rank one.
    """
    code = state.program.code
    for error in errors:
        if len(support := np.flatnonzero(error)) > 1:
            size, last = rng.integers(len(support) // 2, len(support)), code.rows[support[-1]]
            sums = code.field.matmul(error[support[:-1]], code.rows[support[:-1]])
            with contextlib.suppress(ValueError):  # it is singular already
                solved = code.field.solve(sums[np.add.outer(range(size), range(size))], last[:size, None])
                error[support[-1]] = code.field.negate(
                    code.field.inverse(code.field.dot(solved[:, 0], last[:size]))
                )


def _check_paths(terms: ErrorTerms, state: Compilation, trial: int) -> None:
    walker = StreamWalker(terms, PATHS, state.options.rng("paths", trial))
    bits, negative = run_signed(
        join(map(walker.prepared, state.stages[:-1])), np.zeros((1, PATHS), np.uint8), walker
    )
    solution = list(state.require_plan().decoding.solution)
    if (left := np.delete(bits, solution, axis=0)[state.logical.bits :].any(axis=0)).any():
        raise CircuitFault(f"{left.sum()} of {PATHS} paths leave other wires set")
    errors = _errors_of(terms, state, bits[solution].T)
    ratios = np.exp(walker.log_ratios(errors) + 1j * np.pi * negative - terms.log_shares(errors))
    by_born_rule = np.resize(POWERS, PATHS) == 1
    ratios *= np.exp(-1j * np.angle(ratios[by_born_rule].sum()))
    if (wrong := ~(abs(np.angle(ratios)) < _WRONG_PHASE)).any():
        raise CircuitFault(f"{wrong.sum()} of {PATHS} paths end with the wrong sign")
    distance = np.sqrt(np.mean(abs(ratios[by_born_rule] - 1) ** 2))
    # Errors that are left out raise the amplitudes of the others by at most their share.
    logical = terms.result.report["logical"]
    allowed = logical["approximation_error"] + logical.get("failures", {}).get("rate", 0.0) + _ROUNDING
    if not distance <= allowed:
        raise CircuitFault(
            f"on {PATHS} paths, the state is {distance:.1e} from the target state, past {allowed:.1e}"
        )


def _errors_of(terms: ErrorTerms, state: Compilation, measured: np.ndarray) -> np.ndarray:
    """The classical decoder proposes each error. It is only believed if its syndrome is the path's."""
    code, degree = state.program.code, state.program.degree
    decoder = next(one for one in state.program.decoders if one.name == terms.result.report["decoder"])
    guesses = [decoder.decode(code, degree, syndrome) for syndrome in symbols_of(measured, code.p)]
    errors = np.array([np.zeros(code.length, int) if guess is None else guess for guess in guesses])
    if (np.count_nonzero(errors, axis=1) > degree).any() or (terms.measured_bits(errors) != measured).any():
        raise CircuitFault(f"a path does not end in the syndrome of an error of weight at most {degree}")
    return errors
