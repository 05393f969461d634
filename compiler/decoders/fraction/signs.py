"""The whole narrow decoder: the terms, their convergent, the division, the sweep, and all but that undone."""

import functools

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...arithmetic.extension.symbols import SymbolBuilder
from ...ir.builder import Computation
from ...ir.circuit import Circuit
from ..extension.visits import visits
from .convergents import add_convergent
from .division import add_division, plain_rounds
from .nodes import NodeBuilder, first_nodes, vanishing_values
from .terms import divisions, group_sizes, terms

# The division stretches x by this factor, so that its nodes have nothing in common with the π that pad Λ.
_STRETCH = 0b111


def repay_signs_narrowly(field: ExtensionField, points: np.ndarray, degree: int, count: int) -> Circuit:
    """As `repay_signs`, for all errors but a share `failure_rate`. It holds about 3 l + 10 symbols."""
    builder = SymbolBuilder("decoder", field)
    masks = np.reshape(builder.take(len(points) * field.width), (len(points), -1))
    marks, sums = builder.take(len(points)), builder.take(count * field.width)
    builder.bits = marks.stop
    arguments, rounds = field.divide(points, _STRETCH), (degree + 1) // 2
    factors = field.multiply(
        vanishing_values(field, first_nodes(field, degree), points),
        vanishing_values(
            field, first_nodes(field, plain_rounds(rounds)), field.multiply(arguments, arguments)
        ),
    )
    with builder.holding(_polynomials(field, degree), sums[: 2 * degree * field.width]) as found:
        sweep, symbols = builder.part("repay signs"), found[:: field.width]
        polynomials = symbols[: 2 * rounds + 1], symbols[2 * rounds + 1 :]
        for visit in visits(
            sweep, *polynomials, np.arange(len(points)), arguments, field.divide(_STRETCH, factors)
        ):
            visit.repay(sweep, masks[visit.position], marks[visit.position])
        builder.call(sweep.build())
    return builder.build()


def failure_rate(field: ExtensionField, degree: int) -> float:
    """The number of values at nodes that are taken for non-zero, times the chance 1 / q² of a uniform one.

    Beside those of `terms`, there is one for each term that is tested for 0, and one in each round of the
    division. It errs on the high side: a light error has fewer, and a line is never 0 at a node.
    """
    return (divisions(_groups(field, degree)) + degree + (degree + 1) // 2) / field.order**2


def _groups(field: ExtensionField, degree: int) -> tuple[int, ...]:
    """A group's matrix takes four symbols for each term, and must fit in the room that the division needs."""
    return group_sizes(field, degree, (degree - 1) // 4)


@functools.lru_cache(maxsize=2)
def _polynomials(field: ExtensionField, degree: int) -> Computation:
    """|S_0 … S_(2l - 1)⟩ → the locator and the value polynomial, both in x / `_STRETCH`."""
    builder = NodeBuilder("error polynomials", field)
    sums = builder.symbols(2 * degree)
    builder.include(terms(field, _groups(field, degree)), builder.wires(*sums))
    with builder.phase("convergent") as part:
        polynomials = add_convergent(part, sums)
    with builder.phase("division") as part:
        for polynomial in polynomials:
            for symbol, factor in zip(
                polynomial, field.powers([_STRETCH], len(polynomial))[0].tolist(), strict=True
            ):
                part.scale_each([symbol], factor)
        locator, values = add_division(part, *polynomials)
    return builder.computation(builder.wires(*locator, *values))
