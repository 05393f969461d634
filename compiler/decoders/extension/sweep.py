"""The exact decoder's last step, which visits every point. It repays the error's sign, or clears the error.

The point 0 has no inverse to evaluate at. Its value is S_0 plus all the others, and whether it is in error
follows from the parity of the error's weight.
"""

import contextlib
from collections.abc import Iterator

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...arithmetic.extension.linear import add_image
from ...arithmetic.extension.symbols import SymbolBuilder
from ...ir.builder import Register
from ...ir.circuit import Circuit, Op
from .polynomials import error_polynomials, value_power
from .visits import Visit, visits


def repay_signs(field: ExtensionField, points: np.ndarray, degree: int, count: int) -> Circuit:
    """|mask⟩|marks⟩|S⟩ → (-1)^(mask · bits of y + marks · [y ≠ 0]) |mask⟩|marks⟩|S⟩, for the error y of S.

    The mask has b bits for each point, and the marks one. Both are classical. S is `count` power sums.
    """
    builder = SymbolBuilder("decoder", field)
    masks = np.reshape(builder.take(len(points) * field.width), (len(points), -1))
    marks, sums = builder.take(len(points)), builder.take(count * field.width)
    builder.bits = marks.stop
    zeros = np.flatnonzero(points == 0).tolist()
    with _holding_polynomials(builder, sums, degree, "repay signs") as (sweep, found):
        for visit in _visits(sweep, points, degree, found):
            for position in (visit.position, *zeros):
                visit.repay(sweep, masks[position], marks[position])
        for position in zeros:
            sweep.add_each(Op.Z_IF, masks[position], sums[: field.width])
            sweep.add_each(Op.X, found[-1:] if degree % 2 else [])
            sweep.add(Op.Z_IF, marks[position], found[-1])
            sweep.add_each(Op.X, found[-1:] if degree % 2 else [])
    return builder.build()


def clear_error(field: ExtensionField, points: np.ndarray, degree: int, sums: Register) -> Circuit:
    """|y⟩|S⟩ → |0⟩|S⟩, for y on the first wires and its power sums on `sums`."""
    builder, width = SymbolBuilder("decoder", field, max(sums) + 1), field.width
    others = width * np.flatnonzero(points)
    for position in np.flatnonzero(points == 0):
        builder.add_multiples(position * width, [*others, sums[0]], 1)
    with _holding_polynomials(builder, sums, degree, "clear error") as (sweep, found):
        scaled = sweep.take(width)
        for visit in _visits(sweep, points, degree, found):
            add_image(sweep, scaled, visit.value.tolist(), visit.matrix)
            sweep.add_each(Op.UNAND, visit.root, scaled, sweep.wires(visit.position * width))
            add_image(sweep, scaled, visit.value.tolist(), visit.matrix)
    return builder.build()


@contextlib.contextmanager
def _holding_polynomials(
    builder: SymbolBuilder, sums: Register, degree: int, name: str
) -> Iterator[tuple[SymbolBuilder, list[int]]]:
    """Gives a builder for the sweep, and the wires of `error_polynomials`' result."""
    with builder.holding(
        error_polynomials(builder.field, degree), sums[: 2 * degree * builder.field.width]
    ) as found:
        sweep = builder.part(name)
        yield sweep, found
        builder.call(sweep.build())


def _visits(builder: SymbolBuilder, points: np.ndarray, degree: int, found: list[int]) -> Iterator[Visit]:
    """For each point but 0."""
    field, positions = builder.field, np.flatnonzero(points)
    symbols = found[: -1 : field.width]
    scales = field.powers(points[positions], value_power(degree) + 1)[:, -1]
    polynomials = symbols[: degree + 1], symbols[degree + 1 :]
    return visits(builder, *polynomials, positions, field.inverse(points[positions]), scales)
