"""From the terms of the continued fraction to its denominator and numerator, in the same place."""

from ...arithmetic import integers
from ...arithmetic.extension.symbols import Symbols
from ...ir.circuit import Op
from .nodes import NodeBuilder, first_nodes


def add_convergent(builder: NodeBuilder, terms: Symbols) -> tuple[list[int], list[int]]:
    """Turns l terms into Λ on 2h + 1 symbols and N on 2h, for h = ⌈l / 2⌉. Cost: about l² / 2 products.

    It runs the recurrence of `terms.py` from the last term up, and erases each term as the ratio of the two
    polynomials that it gives. Every second one of the terms that are 0 multiplies both by a π. That adds no
    root in the field and leaves N / Λ' as it is at each root, and it brings Λ's degree to 2h - 1 or 2h.
    """
    field, lines = builder.field, [list(terms[index : index + 2]) for index in range(0, len(terms), 2)]
    nodes = first_nodes(field, len(lines))
    if len(lines) % 2:
        lines.append(builder.clean(2))
    older, newer = builder.clean(1), lines[-1]
    # The recurrence starts from (0, 1) or from (1, 0), so as to be at a (P, 0) where the fraction ends.
    odd = older[0]
    for line in lines:
        with builder.holding(integers.is_zero(2 * field.width), builder.wires(*line)) as (zero,):
            builder.add(Op.CX, zero, odd)
    builder.add(Op.CX, odd, newer[0])
    builder.add(Op.X, odd)
    for node, line in reversed(list(zip(nodes, lines[:-1], strict=False))):
        older, newer = newer, builder.step_up(node, line, older, newer)
        builder.quotients(node, [line], [newer], older, erase=True)
        builder.give_back(line)
    return newer, older
