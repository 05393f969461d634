"""A problem's program at any given degree: its blocks, decoders and amplitudes."""

import bisect
import itertools
from collections import defaultdict
from functools import cached_property

import numpy as np

from ..compiler.code import Code
from ..compiler.decoders.base import Decoder, FallibleDecoder
from ..compiler.decoders.registry import decoders_reaching, fallible_decoders, named_decoders, unreachable
from ..compiler.dicke.counters import MOST_SPARSE_LAYERS, table_size
from ..compiler.errors import InputError
from ..compiler.frozen import frozen_array
from ..compiler.program import Amplitudes, Block, Program, block_numbers
from ..problems.amplitudes import AmplitudeTable
from ..problems.hamiltonian import Hamiltonian
from ..problems.problem import Problem
from .amplitudes import make_amplitudes
from .blocks import Blocks
from .layers import can_list, layer_count
from .states import state_of

# Past `MOST_SPARSE_LAYERS`, the amplitudes are prepared from a full table, which suits few blocks only.
_MOST_DENSE_BLOCKS, _LARGEST_TABLE = 4, 2**24
_ALWAYS_OPTIMAL = 100  # layers
_MOST_SAMPLED_CELLS = 50_000_000  # constraints times degree
_LISTING = ("optimal", "weight-aware")


class Candidates:
    """A negative weight becomes a positive one on the rejected values, so over F_2, ±g share a block.

    Unless it is `for_circuit`, a program has only the first decoder that will do, and its amplitudes
    may be too many to prepare.
    """

    def __init__(self, problem: Problem, *, for_circuit: bool) -> None:
        self.problem, self.for_circuit = problem, for_circuit
        self.code = Code(problem.rows, problem.p)
        self.accepts = frozen_array(problem.accepts ^ (problem.weights < 0)[:, None], bool)
        self.blocks = _group(abs(problem.weights), self.accepts.sum(axis=1))
        self.numbers, self.sizes = Blocks.of(self.blocks, problem.p), [block.size for block in self.blocks]
        self.named = named_decoders(problem.decoder)
        self.fallbacks = fallible_decoders(self.named, allowed=problem.allow_failures)

    def at(self, degree: int) -> Program:
        if degree > self.code.length:
            cause = f"{degree} is more than the {self.code.length} constraints"
            raise InputError("degree", cause, "Lower it, or leave it out")
        decoders = self._decoders(degree)
        if not self.fits(degree):
            raise self._too_many_layers(degree)
        amplitudes = make_amplitudes(self.choice(degree), self.numbers, degree)
        if (
            self.for_circuit
            and isinstance(amplitudes, Amplitudes)
            and not self.can_prepare(len(amplitudes.layers), degree)
        ):
            raise self._too_many_layers(degree)
        if isinstance(first := decoders[0], FallibleDecoder):
            block_of = block_numbers(self.blocks)
            decoders = (first.tuned(state_of(self.numbers, block_of, amplitudes).error_chances()[block_of]),)
        return Program(self.code, self.accepts, self.blocks, degree, amplitudes, decoders)

    def choice(self, degree: int) -> str | AmplitudeTable:
        """`auto` is optimal while its table costs no more than the Dicke ladders do."""
        if self.problem.amplitudes != "auto":
            return self.problem.amplitudes
        if not can_list(self.sizes, degree):
            return "tilted"
        count = layer_count(self.sizes, degree)
        few = count <= max(_ALWAYS_OPTIMAL, self.code.length * degree) and self.can_prepare(count, degree)
        return "optimal" if few else "tilted"

    def safe_degree(self) -> int:
        """The largest that a decoder is known to correct, and that the amplitudes allow. It may be 0."""
        return self.fitting_degree(self.radius)

    @cached_property
    def radius(self) -> int:
        distance, radius = self.code.distance, 0
        for decoder in self.named:
            if distance.exact and distance.value and 2 * radius + 2 >= distance.value:
                break
            radius = max(radius, decoder.reach(self.code).radius)
        return radius

    def fitting_degree(self, most: int) -> int:
        return bisect.bisect_left(range(1, most + 1), True, key=lambda degree: not self.fits(degree))

    def exact_decoders(self, degree: int) -> tuple[Decoder, ...]:
        able = decoders_reaching(self.named, self.code, degree)
        return tuple(able if self.for_circuit else itertools.islice(able, 1))

    def _decoders(self, degree: int) -> tuple[Decoder, ...]:
        if exact := self.exact_decoders(degree):
            return exact
        if not self.fallbacks or (self.code.p > 2 and not isinstance(self.named[0], FallibleDecoder)):
            raise unreachable(self.named, self.code, degree, allowed=self.problem.allow_failures)
        if self.code.length * degree > _MOST_SAMPLED_CELLS:
            most = _MOST_SAMPLED_CELLS // self.code.length
            raise InputError("degree", "its errors are too large to sample", f"Use --degree {most} or lower")
        for decoder in self.fallbacks:
            if (obstacle := decoder.obstacle(self.code, degree)) is None:
                return (decoder,)
        if self.code.p > 2:
            raise InputError("decoder", f"{decoder.name} works over F_2 only", "Use auto")
        cause = f"the {decoder.name} decoder cannot take degree {degree}: {obstacle}"
        raise InputError("degree", cause, "Lower it, raise its max_errors, or try belief-propagation")

    def fits(self, degree: int) -> bool:
        """Whether the amplitudes are few enough."""
        if self.problem.amplitudes not in _LISTING and not isinstance(self.problem, Hamiltonian):
            return True
        return can_list(self.sizes, degree) and (
            not self.for_circuit or self.can_prepare(layer_count(self.sizes, degree), degree)
        )

    def can_prepare(self, layers: float, degree: int) -> bool:
        return layers <= MOST_SPARSE_LAYERS or (
            len(self.sizes) <= _MOST_DENSE_BLOCKS and table_size(self.sizes, degree) <= _LARGEST_TABLE
        )

    def _too_many_layers(self, degree: int) -> InputError:
        kinds = "distinct weights" if self.code.p == 2 else "blocks, of one weight and set size each,"
        cause = f"{len(self.sizes)} {kinds} at degree {degree} need too many amplitudes"
        if self.problem.amplitudes in _LISTING:
            count, most = layer_count(self.sizes, degree), self.fitting_degree(degree)
            cause += f": {count:,.6g}. The limit allows degree {most} at most"
        return InputError("degree", cause, "Use --amplitudes tilted, or lower the degree")


def _group(weights: np.ndarray, accepted: np.ndarray) -> tuple[Block, ...]:
    members = defaultdict(list)
    for position, kind in enumerate(zip(weights.tolist(), accepted.tolist(), strict=True)):
        members[kind].append(position)
    return tuple(Block(weight, tuple(positions), count) for (weight, count), positions in members.items())
