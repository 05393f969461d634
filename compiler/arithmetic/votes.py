"""Clears the majority of six orthogonal checks in about 22 CZs, where a walk on all of them takes 63.

The checks are y + z_1, …, y + z_6, and at most three of y, z_1, …, z_6 are set. So the errors fall into
seven *classes*, and the controls span the sums of an even number of them. A *form* is such a sum, as a mask
with a bit for each z and the highest for y. Split the z into two triples. The vote needs only to know, of
each triple, whether its checks agree and what their parity is.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .multiplex import plan_walk

Cnot = tuple[int, int]
_Plane = tuple[int, int]  # two forms, for their span

CHECKS = 6


@dataclass(frozen=True)
class Alignment:
    """After the CNOTs the controls hold `forms`, and each of the `pairs` of them spans one plane."""

    cnots: tuple[Cnot, ...]
    forms: tuple[int, ...]
    pairs: tuple[tuple[int, int], ...]


@functools.lru_cache(maxsize=512)
def align(forms: tuple[int, ...]) -> Alignment:
    """Few CNOTs that take controls with these forms to the basis that `clear_vote` works in."""
    options = (
        _eliminate(forms, planes, order)
        for planes in _splits()
        for order in itertools.permutations(range(len(planes)))
    )
    return min(options, key=lambda option: len(option.cnots))


def clear_vote(forms: tuple[int, ...]) -> Circuit:
    """|controls⟩|y⟩|0 0⟩ → |controls⟩|0⟩|0 0⟩. Cost: about 22 CZs, and twice those of the alignment.

    An ancilla for each triple says whether it agrees. That leaves a function of four bits, for a walk.
    """
    aligned, marking, walk = align(forms), Builder("agreement"), Builder("walk")
    *triples, parities = aligned.pairs
    target, ancillas = CHECKS, (CHECKS + 1, CHECKS + 2)
    for cnot in aligned.cnots:
        marking.add(Op.CX, *cnot)
    for pair, ancilla in zip(triples, ancillas, strict=True):
        marking.add_each(Op.X, pair)
        marking.add(Op.AND, *pair, ancilla)
    angles = {}
    for values, y in _inputs(aligned.forms):
        bits = [*(not (values[a] or values[b]) for a, b in triples), *(values[wire] for wire in parities)]
        angles[sum(bit << place for place, bit in enumerate(bits))] = math.pi * y
    plan_walk(angles).emit(walk, [*ancillas, *parities], target)
    builder = Builder("clear")
    builder.call(marked := marking.build())
    builder.call(walk.build(), inverted=True)
    builder.call(marked, inverted=True)
    return builder.build()


def _splits() -> Iterator[tuple[_Plane, ...]]:
    """For each split into triples: the plane that is 0 where each agrees, and that of their parities."""
    a, *others, y = (1 << index for index in range(CHECKS + 1))
    for b, c in itertools.combinations(others, 2):
        d, e, f = (one for one in others if one not in (b, c))
        yield (a ^ b, a ^ c), (d ^ e, d ^ f), (y ^ a ^ b ^ c, y ^ d ^ e ^ f)


def _eliminate(forms: tuple[int, ...], planes: tuple[_Plane, ...], order: Sequence[int]) -> Alignment:
    """Gauss–Jordan elimination, a plane at a time, from the two wires that hold least of the others."""
    held, cnots, pairs = list(forms), [], dict[int, tuple[int, int]]()
    parts = _coordinates(planes)
    for plane in order:
        share = {wire: parts[form] >> 2 * plane & 3 for wire, form in enumerate(held)}
        taken = {wire for pair in pairs.values() for wire in pair}
        free = [wire for wire in share if share[wire] and wire not in taken]
        free.sort(key=lambda wire: ((parts[held[wire]] | parts[held[wire]] >> 1) & 0b010101).bit_count())
        pairs[plane] = pair = free[0], next(wire for wire in free if share[wire] != share[free[0]])
        for wire in (wire for wire in share if share[wire] and wire not in pair):
            for source in [one for one in pair if share[one] == share[wire]] or pair:
                held[wire] ^= held[source]
                cnots.append((source, wire))
    return Alignment(tuple(cnots), tuple(held), tuple(pairs[plane] for plane in range(len(planes))))


@functools.cache
def _coordinates(planes: tuple[_Plane, ...]) -> dict[int, int]:
    """For each form, two bits for its part in each plane."""
    forms = [0]
    for form in itertools.chain(*planes):
        forms += [form ^ other for other in forms]
    return {form: index for index, form in enumerate(forms)}


def _inputs(forms: Sequence[int]) -> Iterator[tuple[list[int], int]]:
    """For each set of classes that can be in error, the controls' values and y."""
    for classes in range(2 << CHECKS):
        if classes.bit_count() <= CHECKS // 2:
            yield [(form & classes).bit_count() % 2 for form in forms], classes >> CHECKS
