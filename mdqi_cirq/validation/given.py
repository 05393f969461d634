"""What validation takes as given: merged constraints, the amplitudes, and which errors a decoder finds."""

import functools
import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..compiler.codes.code import Code
from ..compiler.decoders.registry import tuned_decoder
from ..compiler.errors import InputError
from ..compiler.program import Tilted
from ..problems.problem import Problem
from ..report_schema import AmplitudesSection, Report
from ..theory.amplitudes import make_amplitudes
from ..theory.blocks import Blocks
from .polynomials import CHUNK, LayeredPolynomial, TiltedPolynomial
from .reading import CircuitFault
from .symbols import bits_of, symbols_of, times, trace_form

_SAME = 1 - 1e-7  # overlap

# Given the positions of all errors of one weight, in order and one in each row, and likewise the characters
# that they may have there: for each row of characters and each of positions, whether the decoder finds it.
Finder = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Carriers:
    """The constraints that carry errors, under the names that a `Problem` has for its own."""

    rows: np.ndarray
    accepts: np.ndarray
    weights: np.ndarray


def carriers(problem: Problem, report: Report) -> Problem | Carriers:
    """The constraints that the state is a polynomial in: the problem's own, but for the report's `merged`."""
    if not report.get("merged"):
        return problem
    weights, accepts = problem.weights.copy(), problem.accepts.copy()
    for merge in report["merged"]:
        first = merge["constraints"][0]
        weights[merge["constraints"]] = 0
        weights[first] = merge["weight"]
        accepts[first] = np.isin(np.arange(accepts.shape[1]), merge["targets"])
    kept = np.flatnonzero(weights)
    return Carriers(problem.rows[kept], accepts[kept], weights[kept])


def signs_of(constraints: Problem | Carriers) -> np.ndarray:
    """Each constraint's ±1 for each value, with the sign of its weight taken in."""
    return np.where(constraints.accepts == (constraints.weights > 0)[:, None], np.int8(1), np.int8(-1))


def found_errors(problem: Problem, degree: int, report: Report) -> Finder | None:
    """For a decoder that may fail. The answer is the classical decoder's, and runs none of the gates."""
    if (failures := report.get("failures")) is None:
        return None
    if "found" in failures:
        return functools.partial(_recorded, _record(failures["found"], problem, degree), problem.constraints)
    code = Code(carriers(problem, report).rows, problem.field)
    corrects = functools.partial(tuned_decoder(failures["decoder"]).corrects, code, degree)
    symbols = _symbols_of_characters(problem).astype(problem.field.dtype)
    return lambda supports, characters: _decoded(corrects, code.length, supports, symbols[characters])


def _symbols_of_characters(problem: Problem) -> np.ndarray:
    """Over GF(2^b) a character is a mask of digits, and the error a stands for the mask of v → Tr(a v)."""
    values = np.arange(problem.accepts.shape[1])
    if problem.modulus is None:
        return values
    masks = times(bits_of(values[:, None], len(values)), trace_form(problem.modulus), 2)
    return np.argsort(symbols_of(masks, len(values))[:, 0])


def _decoded(
    corrects: Callable[[np.ndarray], np.ndarray], length: int, supports: np.ndarray, values: np.ndarray
) -> np.ndarray:
    found, count = [], len(values) * len(supports)
    for part in np.array_split(np.arange(count), 1 + count * length // CHUNK):
        errors = np.zeros((length, len(part)), values.dtype)
        errors[supports[part % len(supports)].T, np.arange(len(part))] = values[part // len(supports)].T
        found.append(corrects(errors))
    return np.concatenate(found).reshape(len(values), len(supports))


def _record(text: str, problem: Problem, degree: int) -> np.ndarray:
    """A bit for each error, for a user's decoder, which cannot be made again from a report."""
    count = sum(math.comb(problem.constraints, weight) for weight in range(degree + 1))
    if not re.fullmatch("[0-9a-f]*", text) or len(text) != 2 * math.ceil(count / 8):
        cause = "the report does not say which errors this decoder finds"
        raise InputError("failures.found", cause, "Validate the program itself, with --method sampled")
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8), count=count).astype(bool)


def _recorded(found: np.ndarray, length: int, supports: np.ndarray, characters: np.ndarray) -> np.ndarray:
    """Over F_2, so there is one row of characters."""
    start = sum(math.comb(length, weight) for weight in range(supports.shape[1]))
    return found[start : start + len(supports)].reshape(len(characters), -1)


def polynomial_of(
    problem: Problem, degree: int, weights: np.ndarray, signs: np.ndarray, stated: AmplitudesSection
) -> LayeredPolynomial | TiltedPolynomial:
    """Tilts and `best` come from a search, so they are read from the report. The others are made again."""
    if stated.get("tilts") is not None:
        return TiltedPolynomial(np.array(stated["counts"], float), np.array(stated["tilts"], float))
    described = np.column_stack([weights, (signs > 0).mean(axis=1)])
    _, firsts, kind_of = np.unique(described, axis=0, return_index=True, return_inverse=True)
    members, block_of, sizes = np.unique(firsts[kind_of.ravel()], return_inverse=True, return_counts=True)
    if problem.amplitudes == "best":
        return _stated_table(stated, block_of, sizes)
    choice = "optimal" if problem.amplitudes == "auto" else problem.amplitudes
    made = make_amplitudes(choice, Blocks(sizes, *described[members].T), degree)
    if isinstance(made, Tilted):
        return TiltedPolynomial(made.counts, made.tilts[block_of])
    if "values" in stated:
        table = _stated_table(stated, block_of, sizes)
        if not np.array_equal(table.layers, made.layers) or abs(table.amplitudes @ made.values) < _SAME:
            raise CircuitFault("the report's amplitudes are not those that its program names")
    return LayeredPolynomial(block_of, made.layers, made.values)


def _stated_table(stated: AmplitudesSection, block_of: np.ndarray, sizes: np.ndarray) -> LayeredPolynomial:
    layers, values = np.array(stated.get("errors", ()), int), np.array(stated.get("values", ()), float)
    if (
        layers.shape != (len(values), len(sizes))
        or (layers > sizes).any()
        or abs(values @ values - 1) > 1 - _SAME
    ):
        raise CircuitFault("the report's amplitudes are not a unit vector on the program's layers")
    return LayeredPolynomial(block_of, layers, values)
