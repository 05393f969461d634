"""From a problem to the abstract program: blocks, degree, decoders and amplitudes."""

import bisect

import numpy as np

from ..compiler.code import Code
from ..compiler.decoders.base import Decoder
from ..compiler.decoders.registry import decoders_reaching, named_decoders
from ..compiler.errors import InputError
from ..compiler.frozen import frozen_array
from ..compiler.program import Amplitudes, Block, Program
from ..problems.problem import Problem
from .amplitudes import optimal
from .layers import layer_count, list_layers, objective_matrix

MOST_LAYERS = 20_000


def make_program(problem: Problem) -> Program:
    """A negative weight becomes a positive one on the opposite target, so ±g share a block."""
    code, magnitudes = Code(problem.rows), abs(problem.weights)
    weights = list(dict.fromkeys(magnitudes.tolist()))
    blocks = tuple(Block(weight, tuple(np.flatnonzero(magnitudes == weight).tolist())) for weight in weights)
    sizes, allowed = [block.size for block in blocks], named_decoders(problem.decoder)
    degree = _largest_degree(code, allowed, sizes) if problem.degree is None else problem.degree
    decoders = decoders_reaching(allowed, code, degree)
    if (count := layer_count(sizes, degree)) > MOST_LAYERS:
        raise InputError(
            "degree",
            f"{len(blocks)} distinct weights at degree {degree} need {count:,.6g} amplitudes, "
            f"and the limit is {MOST_LAYERS:,}",
            "Lower the degree, or round the weights to fewer values",
        )
    layers = list_layers(sizes, degree)
    values = optimal(objective_matrix(layers, sizes, weights))
    targets = tuple((target,) for target in (problem.targets ^ (problem.weights < 0)).tolist())
    amplitudes = Amplitudes(frozen_array(layers, np.int32), frozen_array(values, float))
    return Program(code, targets, blocks, degree, amplitudes, decoders)


def _largest_degree(code: Code, decoders: tuple[Decoder, ...], sizes: list[int]) -> int:
    """At least 1, so that a code on which nothing can be decoded is an error and not a coin toss."""
    degrees = range(1, max(decoder.reach(code).radius for decoder in decoders) + 1)
    return max(
        1, bisect.bisect_right(degrees, float(MOST_LAYERS), key=lambda degree: layer_count(sizes, degree))
    )
