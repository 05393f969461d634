"""A circuit as a list of instructions, which can be moved to other wires or put in another order."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .builder import Builder
from .circuit import ARITY, Circuit, Op


class Instruction(NamedTuple):
    """One gate, or one use of a subcircuit."""

    action: Op | Circuit
    wires: tuple[int, ...]
    angle: float = 0.0
    inverted: bool = False

    def on(self, wires: Iterable[int]) -> "Instruction":
        return self._replace(wires=tuple(wires))

    def add_to(self, builder: Builder) -> None:
        if isinstance(self.action, Circuit):
            builder.call(self.action, self.wires, inverted=self.inverted)
        else:
            builder.add(self.action, *self.wires, angle=self.angle)


def instructions(circuit: Circuit) -> Iterator[Instruction]:
    """The circuit's own gates and calls, in order."""
    columns = (column.tolist() for column in (circuit.ops, circuit.wires, circuit.angles))
    for code, wires, angle in zip(*columns, strict=True):
        if code == Op.CALL:
            for callee, outer, inverted in circuit.calls[wires[0]].uses():
                yield Instruction(callee, tuple(outer.tolist()), inverted=inverted)
        else:
            yield Instruction(Op(code), tuple(wires[: ARITY[Op(code)]]), angle)


def add_inline(builder: Builder, circuit: Circuit, wires: Sequence[int]) -> None:
    """Appends the circuit on these wires as its own instructions, so that the later ones can wait."""
    for one in instructions(circuit):
        one.on(wires[wire] for wire in one.wires).add_to(builder)
