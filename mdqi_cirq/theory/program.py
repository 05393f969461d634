"""From a problem to the abstract program: blocks, degree, decoders and amplitudes."""

import bisect
from collections import defaultdict

import numpy as np

from ..compiler.code import Code
from ..compiler.decoders.base import Decoder
from ..compiler.decoders.registry import decoders_reaching, named_decoders
from ..compiler.dicke.counters import MOST_SPARSE_LAYERS, table_size
from ..compiler.errors import InputError
from ..compiler.frozen import frozen_array
from ..compiler.program import Amplitudes, Block, Program
from ..problems.problem import Problem
from .amplitudes import optimal
from .layers import layer_count, list_layers, objective_matrix

# Past `MOST_SPARSE_LAYERS`, the amplitudes are prepared from a full table, which suits few blocks only.
_MOST_DENSE_BLOCKS, _MOST_DENSE_LAYERS, _LARGEST_TABLE = 4, 2_000_000, 2**24


def make_program(problem: Problem) -> Program:
    """A negative weight becomes a positive one on the rejected values, so over F_2, ±g share a block."""
    code, accepts = Code(problem.rows, problem.p), problem.accepts ^ (problem.weights < 0)[:, None]
    members = defaultdict(list)
    for position, kind in enumerate(
        zip(abs(problem.weights).tolist(), accepts.sum(axis=1).tolist(), strict=True)
    ):
        members[kind].append(position)
    blocks = tuple(
        Block(weight, tuple(positions), accepted) for (weight, accepted), positions in members.items()
    )
    sizes, allowed = [block.size for block in blocks], named_decoders(problem.decoder)
    degree = _largest_degree(code, allowed, sizes) if problem.degree is None else problem.degree
    decoders = decoders_reaching(allowed, code, degree)
    if not _few_enough_layers(sizes, degree):
        kinds = "distinct weights" if code.p == 2 else "blocks, of one weight and set size each,"
        raise InputError(
            "degree",
            f"{len(blocks)} {kinds} at degree {degree} need {layer_count(sizes, degree):,.6g} amplitudes, "
            f"and the limit on them allows degree {_largest_degree(code, decoders, sizes)} at most",
            "Lower the degree, or round the weights to fewer values",
        )
    layers, shares = list_layers(sizes, degree), [block.accepted / code.p for block in blocks]
    values = optimal(objective_matrix(layers, sizes, [block.weight for block in blocks], shares))
    amplitudes = Amplitudes(frozen_array(layers, np.int32), frozen_array(values, float))
    return Program(code, frozen_array(accepts, bool), blocks, degree, amplitudes, decoders)


def _few_enough_layers(sizes: list[int], degree: int) -> bool:
    dense = len(sizes) <= _MOST_DENSE_BLOCKS and table_size(sizes, degree) <= _LARGEST_TABLE
    return layer_count(sizes, degree) <= (_MOST_DENSE_LAYERS if dense else MOST_SPARSE_LAYERS)


def _largest_degree(code: Code, decoders: tuple[Decoder, ...], sizes: list[int]) -> int:
    """At least 1, so that a code on which nothing can be decoded is an error and not a coin toss."""
    degrees = range(1, max(decoder.reach(code).radius for decoder in decoders) + 1)
    return max(1, bisect.bisect_left(degrees, True, key=lambda degree: not _few_enough_layers(sizes, degree)))
