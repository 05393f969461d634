"""A problem's program at any given degree: its blocks, decoders and amplitudes."""

import bisect
import itertools
from dataclasses import dataclass
from functools import cached_property

from ..compiler.decoders.base import BaseDecoder
from ..compiler.decoders.lookup import LookupDecoder
from ..compiler.decoders.registry import decoders_reaching, fallible_decoders, named_decoders, unreachable
from ..compiler.errors import InputError
from ..compiler.program import Amplitudes, Program
from ..problems.amplitudes import AmplitudeTable
from ..problems.problem import Problem
from ..theory.accepted import can_enumerate
from ..theory.constraints import Constraints
from ..theory.layers import can_list, layer_count
from .merging import merge_proportional
from .selection import can_prepare, select

_MOST_SAMPLED_CELLS = 50_000_000  # constraints times degree
_LISTING = ("optimal", "weight-aware")


@dataclass(frozen=True, eq=False)
class Candidate:
    program: Program
    amplitudes: str | AmplitudeTable  # the choice that `auto` came to
    warnings: tuple[str, ...]


class Candidates:
    """`constraints` are those that carry errors, and give the problem's own objective.

    Unless it is `for_circuit`, a program has only the first decoder that will do, and its tables may be
    too large to build. With `lists_layers`, its amplitudes are a table whatever the problem names.
    """

    def __init__(self, problem: Problem, *, for_circuit: bool, lists_layers: bool = False) -> None:
        self.problem = problem
        self.for_circuit = for_circuit
        self.lists_layers = lists_layers or problem.amplitudes in _LISTING
        self.given = Constraints.of(problem)
        self.constraints, self.merges = merge_proportional(self.given)
        self.code = self.constraints.code
        self.sizes = self.constraints.blocks.sizes.tolist()
        self.named = named_decoders(problem.decoder)
        self.fallbacks = fallible_decoders(self.named, allowed=problem.allow_failures)

    def at(self, degree: int) -> Candidate:
        if degree > self.code.length:
            merged = " that carry errors" if self.merges else ""
            cause = f"{degree} is more than the {self.code.length} constraints{merged}"
            raise InputError("degree", cause, "Lower it, or leave it out")
        return self.with_decoders(degree, self._decoders(degree))

    def with_decoders(self, degree: int, decoders: tuple[BaseDecoder, ...]) -> Candidate:
        if not self.fits(degree):
            raise self._too_many_layers(degree)
        fallible = decoders[0] if decoders[0].may_fail else None
        chosen = select(self.problem.amplitudes, self.constraints, degree, fallible)
        amplitudes, warnings = chosen.amplitudes, chosen.warnings
        if isinstance(amplitudes, Amplitudes) and not self.can_prepare(len(amplitudes.layers), degree):
            if self.for_circuit:
                raise self._too_many_layers(degree)
            warnings += (
                "These amplitudes are too many for a circuit. Tilted ones can be compiled at this degree.",
            )
        if chosen.fallible:
            decoders = (chosen.fallible,)
        program = Program(
            self.code,
            self.constraints.accepts,
            self.constraints.groups,
            degree,
            amplitudes,
            decoders,
            allow_failures=self.problem.allow_failures,
        )
        return Candidate(program, chosen.name, warnings)

    def safe_degree(self) -> int:
        """The largest that a decoder is known to correct, and that the amplitudes allow. It may be 0."""
        return self.fitting_degree(self.radius)

    @cached_property
    def radius(self) -> int:
        """The most errors that one of the named decoders is known to correct."""
        distance, radius = self.code.distance, 0
        for decoder in self.named:
            if distance.exact and distance.value and 2 * radius + 2 >= distance.value:
                break
            radius = max(radius, decoder.reach(self.code).radius)
        return radius

    def fitting_degree(self, most: int) -> int:
        return bisect.bisect_left(range(1, most + 1), True, key=lambda degree: not self.fits(degree))

    def exact_decoders(self, degree: int) -> tuple[BaseDecoder, ...]:
        able = decoders_reaching(self.named, self.code, degree)
        return tuple(able if self.for_circuit else itertools.islice(able, 1))

    def unbuilt_lookup(self, degree: int) -> tuple[LookupDecoder, ...]:
        """For a prediction, which builds no table: `lookup` with as large a one as this degree needs."""
        is_named = any(decoder.name == LookupDecoder.name for decoder in self.named)
        if self.for_circuit or not is_named or not self.code.distance.exceeds(2 * degree):
            return ()
        return (LookupDecoder(LookupDecoder.table_size(self.code, degree)),)

    def _decoders(self, degree: int) -> tuple[BaseDecoder, ...]:
        if exact := self.exact_decoders(degree):
            return exact
        try:
            return (self.fallible_decoder(degree, self.fallbacks),)
        except InputError:
            if lookup := self.unbuilt_lookup(degree):
                return lookup
            raise

    def fallible_decoder(self, degree: int, choices: tuple[BaseDecoder, ...]) -> BaseDecoder:
        """The first of `choices` that can be tried at this degree."""
        is_binary = self.code.field.is_binary
        if not (choices := tuple(one for one in choices if is_binary or not one.needs_bits)):
            if self.named[0].may_fail:
                raise InputError("decoder", f"{self.named[0].name} works over F_2 only", "Use auto")
            raise unreachable(self.named, self.code, degree)
        if not is_binary and self.code.distance.exceeds(2 * degree):  # the exact table is no larger
            raise unreachable(self.named, self.code, degree)
        if not is_binary and not can_enumerate(self.code, degree):
            cause = f"at degree {degree} a decoder may fail, and the errors are too many to list"
            raise InputError("degree", cause, "Lower it. Only over F_2 can they be sampled instead")
        if self.code.length * degree > _MOST_SAMPLED_CELLS:
            most = _MOST_SAMPLED_CELLS // self.code.length
            raise InputError("degree", "its errors are too large to sample", f"Use --degree {most} or lower")
        for decoder in choices:
            if (obstacle := decoder.obstacle(self.code, degree)) is None:
                return decoder
        cause = f"the {decoder.name} decoder cannot take degree {degree}: {obstacle}"
        remedy = "raise its max_errors, or try belief-propagation" if is_binary else "or raise its max_errors"
        raise InputError("degree", cause, f"Lower it, {remedy}")

    def fits(self, degree: int) -> bool:
        """Whether the amplitudes are few enough."""
        if not self.lists_layers:
            return True
        return can_list(self.sizes, degree) and (
            not self.for_circuit or self.can_prepare(layer_count(self.sizes, degree), degree)
        )

    def can_prepare(self, layers: float, degree: int) -> bool:
        return can_prepare(self.constraints.blocks, layers, degree)

    def _too_many_layers(self, degree: int) -> InputError:
        kinds = (
            "distinct weights" if self.code.field.is_binary else "blocks, of one weight and set size each,"
        )
        cause = f"{len(self.sizes)} {kinds} at degree {degree} need too many amplitudes"
        if self.problem.amplitudes in _LISTING:
            count, most = layer_count(self.sizes, degree), self.fitting_degree(degree)
            cause += f": {count:,.6g}. The limit allows degree {most} at most"
        return InputError("degree", cause, "Use --amplitudes tilted, or lower the degree")
