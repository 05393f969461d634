"""The two things that validation takes as given: the amplitudes, and which errors a decoder gets right."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiler.code import Code
from ..compiler.decoders.registry import tuned_decoder
from ..compiler.program import Tilted
from ..problems.problem import Problem
from ..theory.amplitudes import make_amplitudes
from ..theory.blocks import Blocks
from .polynomials import LayeredPolynomial, TiltedPolynomial


def classical_twin(
    problem: Problem, degree: int, report: dict[str, Any]
) -> Callable[[np.ndarray], np.ndarray] | None:
    """For a decoder that may fail: whether it finds the error in each column. It runs none of the gates."""
    if report.get("failures") is None:
        return None
    return functools.partial(
        tuned_decoder(report["failures"]["decoder"]).corrects, Code(problem.rows), degree
    )


def polynomial_of(
    problem: Problem, degree: int, signs: np.ndarray, stated: dict[str, Any]
) -> LayeredPolynomial | TiltedPolynomial:
    """Tilts are the outcome of a search, so they are taken from the report. All else is worked out again."""
    if stated.get("tilts") is not None:
        return TiltedPolynomial(np.array(stated["counts"], float), np.array(stated["tilts"], float))
    described = np.column_stack([abs(problem.weights), (signs > 0).mean(axis=1)])
    _, firsts, kind_of = np.unique(described, axis=0, return_index=True, return_inverse=True)
    members, block_of, sizes = np.unique(firsts[kind_of.ravel()], return_inverse=True, return_counts=True)
    choice = "optimal" if problem.amplitudes == "auto" else problem.amplitudes
    made = make_amplitudes(choice, Blocks(sizes, *described[members].T), degree)
    if isinstance(made, Tilted):
        return TiltedPolynomial(made.counts, made.tilts[block_of])
    return LayeredPolynomial(block_of, made.layers, made.values)
