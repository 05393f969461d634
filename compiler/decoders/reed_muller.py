"""Reed's decoder for Reed–Muller codes, which is majority logic in several steps.

Write the error as a polynomial. The coefficients past the code's order are its syndrome. Any other
coefficient is the error's sum over a subcube, and the sums over 2l parallel subcubes differ from it by
coefficients of higher degree. At most l errors spoil at most l of those disjoint sums, so a vote finds it.
See Reed, "A class of multiple-error-correcting codes and the decoding scheme" (1954).
"""

import functools
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..codes.reed_muller import ReedMuller, butterflies
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import BaseDecoder, DecodingTask, Reach
from .rewiring import Rewiring
from .steps import clear_by_vote


@dataclass(frozen=True)
class ReedMullerDecoder(BaseDecoder):
    """Corrects up to half the distance of RM(r, n), with a vote of 2l checks for each bit that it clears."""

    name = "reed-muller"
    syndrome_form = "power-sums"
    searches = False
    clears_single_bits = False  # one bit would take all the votes, and a wire for each

    def reach(self, code: Code) -> Reach:
        if not isinstance(structure := code.structure, ReedMuller):
            return Reach(0, "it needs a Reed–Muller code, in the usual order of positions or declared")
        distance = 2 * structure.radius + 2
        return Reach(structure.radius, f"RM({structure.order}, {structure.bits}) has distance {distance}")

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        """Takes any word with this syndrome, and votes on the codeword in it from the highest degree down."""
        structure = _structure(code)
        if (word := code.word_with(syndrome)) is None:
            return None
        points = np.array(structure.points)
        for monomial in reversed(structure.monomials):
            odd_subcubes = np.count_nonzero(np.bincount(points & ~monomial, word) % 2)
            if 2 * odd_subcubes > len(points) >> monomial.bit_count():
                word = word ^ (points & monomial == monomial)
        return word if word.sum() <= degree and (gf2.multiply(word, code.rows) == syndrome).all() else None

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """Clears the coefficients from the lowest degree up, so that each vote still has its checks.

        Cost: under 2l Toffolis for each coefficient.
        """
        structure, rewiring = _structure(task.code), Rewiring(task)
        monomials, points = structure.monomials, structure.points
        positions = np.argsort(points)[monomials].tolist()
        checked = [point for point in points if point.bit_count() > structure.order]
        errors = rewiring.hold_errors(positions)
        wire_of = dict(
            zip(monomials + checked, errors + rewiring.hold_checks(structure.checks()), strict=True)
        )
        for source, target in butterflies(monomials):
            rewiring.logic.add(Op.CX, wire_of[source], wire_of[target])
        for monomial in monomials:
            free = gf2.set_bits(len(points) - 1 ^ monomial)
            shifts = (sum(1 << free[at] for at in gf2.set_bits(one)) for one in range(2 * task.degree + 1))
            rewiring.logic.apply(_clear_coefficient(task.degree), [wire_of[monomial | one] for one in shifts])
        return rewiring.finish()


def _structure(code: Code) -> ReedMuller:
    assert isinstance(code.structure, ReedMuller)
    return code.structure


@functools.cache
def _clear_coefficient(degree: int) -> Circuit:
    """Wire k has the coefficient of a monomial times the further variables that are the bits of k ≤ 2l.

    Wire 0 is cleared. The others are summed to the checks, which leave out the term of wire 0, and back.
    """
    checks, builder = Builder("subcubes", 2 * degree + 1), Builder("clear coefficient", 2 * degree + 1)
    for source, target in butterflies(range(2 * degree + 1)):
        if source:
            checks.add(Op.CX, source, target)
    sums = checks.build()
    builder.call(sums)
    builder.apply(clear_by_vote(degree), range(1, 2 * degree + 1), [0])
    builder.call(sums, inverted=True)
    return builder.build()
