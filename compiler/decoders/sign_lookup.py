"""The lookup decoder in the form that repays a sign, for the streamed circuit of a small code.

A decision tree on the syndrome's bits tells the errors apart. It is walked with one ancilla for each level
(unary iteration; Babbush et al., arXiv:1805.03662), and each leaf applies the sign of its error.
"""

import numpy as np

from ..codes.code import Code
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op


def repay_by_lookup(code: Code, degree: int) -> Circuit:
    """|mask⟩|marks⟩|Bᵀy⟩ → (-1)^(mask · bits of y + marks · [y ≠ 0]) |mask⟩|marks⟩|Bᵀy⟩.

    Cost: less than one Toffoli for each error of weight at most `degree`, and fewer ancillas than the
    syndrome has wires.
    """
    field, errors = code.field, code.errors(degree)
    owed = np.vstack([field.to_wires(errors), errors != 0]).astype(bool)
    syndromes = field.to_wires(code.syndromes(errors)).astype(bool)
    builder = Builder("decoder", len(owed) + len(syndromes))
    builder.bits = len(owed)
    wire, ones = _evenest_split(builder, syndromes)
    for side in (~ones, ones):
        builder.add(Op.X, wire)
        _repay(builder, wire, syndromes[:, side], owed[:, side])
    return builder.build()


def _evenest_split(builder: Builder, syndromes: np.ndarray) -> tuple[int, np.ndarray]:
    """The syndrome's wire that comes nearest to halving these errors, and those for which it is set."""
    row = int(np.argmin(abs(2 * syndromes.sum(axis=1) - syndromes.shape[1])))
    return builder.bits + row, syndromes[row]


def _repay(builder: Builder, control: int, syndromes: np.ndarray, owed: np.ndarray) -> None:
    """`control` is set if the error is among these columns. `owed` has a row for each classical bit."""
    if owed.shape[1] == 1:
        builder.add_each(Op.Z_IF, np.flatnonzero(owed), control)
        return
    wire, ones = _evenest_split(builder, syndromes)
    if owed.shape[1] == 2:  # a CZ does the work of the last AND
        builder.add_each(Op.Z_IF, np.flatnonzero(owed[:, ~ones]), control)
        builder.add_each(Op.CZ_IF, np.flatnonzero(owed[:, 0] ^ owed[:, 1]), control, wire)
        return
    (branch,) = builder.take(1)
    builder.add(Op.AND, control, wire, branch)
    _repay(builder, branch, syndromes[:, ones], owed[:, ones])
    builder.add(Op.CX, control, branch)
    _repay(builder, branch, syndromes[:, ~ones], owed[:, ~ones])
    builder.add(Op.CX, control, branch)
    builder.add(Op.UNAND, control, wire, branch)
    builder.scratch -= 1
