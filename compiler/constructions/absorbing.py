"""Takes the error into the syndrome one position at a time, and clears each position at once.

The part of an error that lies on the first positions is an error too, of no greater weight. So once
position j has been added to the syndrome of those before it, the decoder can clear it, and none of the
later positions has to exist yet.
"""

import collections
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..algebra.field import Field
from ..arithmetic.lookup import xor_lookups
from ..arithmetic.prime.combinations import NARROW
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..decoders.base import BaseDecoder, DecodingTask
from ..field_gates.choice import gates_of
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..ir.counts import cz_count
from ..ir.instructions import Instruction, instructions
from ..options import Options

_RETRIES, _UNLUCKY = 2, 1.3
_MOST_RETRIED = 50  # CZs; a longer circuit is slow to search for
_APART = 1000  # trials, so that a retry repeats none


@dataclass(frozen=True, eq=False)
class Absorption:
    """The circuit takes |y⟩ to its `syndrome`, and first needs the positions in this `order`."""

    circuit: Circuit
    syndrome: Syndrome
    order: tuple[int, ...]


def absorb(
    code: Code, degree: int, decoder: BaseDecoder, order: Sequence[int], options: Options, trial: int
) -> Absorption:
    """Follows `order` if the decoder allows it. Each position's ancillas are wires of their own.

    Odd and even trials differ in the basis that the syndrome starts in.
    """
    if decoder.syndrome_form != "any":
        return _Absorber(code, degree, decoder, options, trial).into_register(order)
    if _decodes_parts(decoder):
        try:
            return _Absorber(code, degree, decoder, options, trial).in_place(order, by_parts=True)
        except _OutOfReach:
            pass
    independent = [order[pivot] for pivot in code.field.row_reduce(code.rows[list(order)].T)[1]]
    order = list(dict.fromkeys([*independent, *order]))
    return _Absorber(code, degree, decoder, options, trial).in_place(order, by_parts=False)


def _decodes_parts(decoder: BaseDecoder) -> bool:
    """One that searches makes a smaller circuit for a part of the code. A user's may know only its own."""
    return decoder.searches and decoder.spec is not None


class _OutOfReach(Exception):
    """The decoder does not reach the degree on some part of the code."""


class _Absorber:
    """Symbol i of `wires` holds checks[i] · y, with y taken as 0 at the positions that are still to come."""

    def __init__(self, code: Code, degree: int, decoder: BaseDecoder, options: Options, trial: int) -> None:
        self.code, self.degree, self.decoder, self.options, self.trial = code, degree, decoder, options, trial
        self.field, self.builder = code.field, Builder("decoder", code.wires)
        self.wires: list[int] = []
        self.fewest = math.inf  # CZs in which a position was cleared
        self.checks = np.zeros((0, code.length), np.int64)

    def in_place(self, order: Sequence[int], *, by_parts: bool) -> Absorption:
        """A position whose row is independent of the earlier ones stays, as a symbol of the syndrome."""
        own_checks = (_local_checks if self.trial % 2 else _systematic_checks)(self.code, order)
        for index, position in enumerate(order):
            self._add(position)
            if position in own_checks:
                self.wires += self._symbols([position])
                self.checks = np.vstack([self.checks, own_checks[position]])
            else:
                self._clear_in_place(position, order[: index + 1] if by_parts else range(self.code.length))
        return self._result(order)

    def into_register(self, order: Sequence[int]) -> Absorption:
        """For a decoder that wants B's own columns, or the power sums."""
        code, has_sums = self.code, self.decoder.syndrome_form == "power-sums"
        self.checks = code.rows.T if has_sums else code.rows.T[code.basis]
        self.wires = list(self.builder.take(len(self.checks) * self.field.width))
        # The point 0 is in one power sum only, so it is best found before there is any other.
        order = sorted(order, key=lambda position: has_sums and code.rows[position, 1:].any())
        for position in order:
            self._add(position)
            # The locator follows from the sums alone, so its roots can be sought at one point.
            self._clear_from_register(position, [position] if has_sums else range(code.length))
        return self._result(order)

    def _add(self, position: int) -> None:
        width = self.field.width
        targets = np.flatnonzero(self.checks[:, position])
        if not len(targets):
            return
        sums = _add_multiples(self.field, self.degree, self.checks[targets, position])
        wires = [*self._symbols([position]), *np.reshape(self.wires, (-1, width))[targets].ravel().tolist()]
        self._place(sums, dict(enumerate(wires)))

    def _clear_in_place(self, position: int, seen: Sequence[int]) -> None:
        """The decoder finds the syndrome on symbols of the code that it is shown, and may move it."""
        shown, wires = self._part(seen), self._symbols(seen)
        is_sure = shown is self.code or self.decoder.lists_errors
        if not is_sure and self.decoder.reach(shown).radius < self.degree:
            raise _OutOfReach
        cleared = set(self._symbols([position]))
        # A decoder may have left the syndrome anywhere, so it is shown on the first of the other symbols.
        errors = [index for index, wire in enumerate(wires) if wire in cleared]
        hosts = [index for index, wire in enumerate(wires) if wire not in cleared][: len(self.wires)]
        self._decode(shown, seen, errors, hosts, position)

    def _clear_from_register(self, position: int, seen: Sequence[int]) -> None:
        shown, width = self._part(seen), self.field.width
        errors = range(start := seen.index(position) * width, start + width)
        self._decode(shown, seen, errors, range(shown.wires, shown.wires + len(self.wires)), position)

    def _decode(
        self, shown: Code, seen: Sequence[int], errors: Sequence[int], hosts: Sequence[int], position: int
    ) -> None:
        before = Syndrome(tuple(hosts), frozen_array(self.checks[:, seen], self.field.dtype))
        task = DecodingTask(shown, self.degree, before, tuple(errors), self.options, self.trial)
        clear, after = self._best_circuit(task)
        known = dict(zip([*errors, *hosts], [*self._symbols([position]), *self.wires], strict=True))
        placed = self._place(clear, known, others=set(range(shown.wires)) - set(known))
        self.wires = [placed[wire] for wire in after.wires]
        if not np.array_equal(after.checks, before.checks):
            change = self.field.solve(before.checks.T, after.checks.T).T
            self.checks = self.field.matmul(change, self.checks)

    def _best_circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """A search that does much worse than at earlier positions may be unlucky, and is tried again."""
        found = [self.decoder.circuit(task)]
        for retry in range(1, _RETRIES * self.decoder.lists_errors + 1):
            if not _UNLUCKY * self.fewest < min(cz_count(clear) for clear, _ in found) < _MOST_RETRIED:
                break
            found.append(self.decoder.circuit(replace(task, trial=task.trial + _APART * retry)))
        best = min(found, key=lambda one: cz_count(one[0]))
        self.fewest = min(self.fewest, cz_count(best[0]))
        return best

    def _place(
        self, circuit: Circuit, known: Mapping[int, int], others: set[int] | None = None
    ) -> dict[int, int]:
        """Appends the circuit, with new wires for those that are not `known`. Returns where each went."""
        placed = collections.defaultdict(lambda: self.builder.take(1)[0], known)
        for one in _opened(circuit, others or set()):
            one.on(placed[wire] for wire in one.wires).add_to(self.builder)
        return placed

    def _part(self, positions: Sequence[int]) -> Code:
        if positions == range(self.code.length):
            return self.code
        return Code(self.code.rows[list(positions)], self.field)

    def _symbols(self, positions: Sequence[int]) -> list[int]:
        width = self.field.width
        return [position * width + place for position in positions for place in range(width)]

    def _result(self, order: Sequence[int]) -> Absorption:
        syndrome = Syndrome(tuple(self.wires), frozen_array(self.checks, self.field.dtype))
        return Absorption(self.builder.build(), syndrome, tuple(order))


def _systematic_checks(code: Code, order: Sequence[int]) -> dict[int, np.ndarray]:
    """For each position that is independent of the earlier ones, a check that is 1 there and 0 on those.

    These checks are 0 on all other such positions too, which therefore need no additions.
    """
    checks, pivots = code.field.row_reduce(code.rows[list(order)].T)
    return {order[pivot]: check for pivot, check in zip(pivots, checks[:, np.argsort(order)], strict=True)}


def _local_checks(code: Code, order: Sequence[int]) -> dict[int, np.ndarray]:
    """The same, but B's own columns wherever they will do, so that a local problem stays local."""
    field, rest, found = code.field, code.rows.T.astype(np.int64), {}
    for position in order:
        if len(holders := np.flatnonzero(rest[:, position])):
            sparsest = rest[holders[np.count_nonzero(rest[holders], axis=1).argmin()]]
            found[position] = check = field.divide(sparsest, sparsest[position])
            rest[holders] = field.subtract(
                rest[holders], field.multiply(rest[holders, position, None], check)
            )
    return found


def _add_multiples(field: Field, degree: int, constants: np.ndarray) -> Circuit:
    """Adds constants[i] times the first symbol onto symbol i + 1."""
    width = field.width
    builder = Builder("sums", (1 + len(constants)) * width)
    targets = np.arange(width, builder.width).reshape(-1, width)
    if degree == 1 and field.order % 2 and width <= NARROW:
        # Where the one error is, the syndrome is still 0, so a sum needs no carries and no reduction.
        xor_lookups(
            builder, range(width), field.multiply(constants[:, None], np.arange(field.order)), targets
        )
    else:
        for target, constant in zip(targets[:, 0].tolist(), constants, strict=True):
            gates_of(field).add_combination(builder, target, [0], np.array([constant]))
    return builder.build()


def _opened(circuit: Circuit, others: set[int]) -> Iterator[Instruction]:
    """With the calls that span `others` written out, since they may only pass over most of those wires."""
    for one in instructions(circuit):
        callee = one.action
        if isinstance(callee, Op) or callee.device_form or callee.error or one.inverted:
            yield one
        elif spanned := {own for own, wire in enumerate(one.wires) if wire in others}:
            yield from (
                inner.on(one.wires[wire] for wire in inner.wires) for inner in _opened(callee, spanned)
            )
        else:
            yield one
