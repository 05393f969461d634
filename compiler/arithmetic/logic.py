"""Combinational logic on qubits: every AND gets a fresh ancilla, and XOR is free.

Such a circuit costs one Toffoli for each AND, and its inverse none, since measurements undo ANDs
(Gidney, arXiv:1709.06648). So a value is computed with all its working kept, used, and undone.
"""

from collections.abc import Sequence

from ..algebra.gf2 import set_bits
from ..ir.builder import Builder, Computation, Register
from ..ir.circuit import Op

# A parity of wires, as a mask: bit w + 1 stands for wire w, and bit 0 for the constant 1.
# So `a ^ b` is the XOR of two bits, `a ^ 1` is NOT, and 0 and 1 are themselves.
Bit = int


def bit(wire: int) -> Bit:
    return 2 << wire


def bits(register: Register) -> list[Bit]:
    return [bit(wire) for wire in register]


def constant_bits(value: int, width: int) -> list[Bit]:
    """In two's complement if the value is negative."""
    return [value >> place & 1 for place in range(width)]


def wires_of(parity: Bit) -> list[int]:
    return set_bits(parity >> 1)


class Logic(Builder):
    """A builder that also takes parities as the inputs of gates."""

    def xor(self, wire: int, parity: Bit) -> None:
        for source in wires_of(parity):
            self.add(Op.CX, source, wire)
        if parity & 1:
            self.add(Op.X, wire)

    def copy(self, parity: Bit) -> int:
        (wire,) = self.take(1)
        self.xor(wire, parity)
        return wire

    def copies(self, parities: Sequence[Bit]) -> list[Bit]:
        """Each on a wire of its own, unless it is a constant."""
        return [parity if parity <= 1 else bit(self.copy(parity)) for parity in parities]

    def settled(self, parities: Sequence[Bit]) -> list[int]:
        """A wire of its own for each parity: the one that holds it already, or a copy."""
        wires: list[int] = []
        for parity in parities:
            held = wires_of(parity)
            usable = len(held) == 1 and not parity & 1 and held[0] not in wires
            wires.append(held[0] if usable else self.copy(parity))
        return wires

    def result(self, parities: Sequence[Bit]) -> Computation:
        return self.computation(self.settled(parities))

    def both(self, first: Bit, second: Bit) -> Bit:
        if (simple := _product_if_linear(first, second)) is not None:
            return simple
        (wire,) = self.take(1)
        self.xor_product(wire, first, second, Op.AND)
        return bit(wire)

    def all_of(self, parities: Sequence[Bit]) -> Bit:
        total = 1
        for parity in parities:
            total = self.both(total, parity)
        return total

    def none_of(self, parities: Sequence[Bit]) -> Bit:
        return self.all_of([parity ^ 1 for parity in parities])

    def xor_product(self, wire: int, first: Bit, second: Bit, op: Op = Op.CCX) -> None:
        """Forms the two parities on wires of their own, applies the Toffoli, and takes them apart again."""
        if (simple := _product_if_linear(first, second)) is not None:
            self.xor(wire, simple)
            return
        left = (wires_of(first & ~second) or wires_of(first))[0]
        if second & bit(left):
            second ^= first ^ bit(left)
        right = wires_of(second & ~bit(left))[0]
        steps = [(left, first ^ bit(left)), (right, second ^ bit(right))]
        for step in steps:
            self.xor(*step)
        self.add(op, left, right, wire)
        for step in reversed(steps):
            self.xor(*step)

    def set_majority(self, wire: int, inputs: Sequence[Bit], *, undo: bool = False) -> None:
        """Takes the wire from 0 to the majority of three bits with one AND, or back with none."""
        pivot, first, second = sorted(inputs, key=lambda parity: (parity >> 1).bit_count())
        if undo:
            self.xor(wire, pivot)
        self.xor_product(wire, first ^ pivot, second ^ pivot, Op.UNAND if undo else Op.AND)
        if not undo:
            self.xor(wire, pivot)


def _product_if_linear(first: Bit, second: Bit) -> Bit | None:
    if min(first, second) <= 1:
        return min(first, second) * max(first, second)
    return {0: first, 1: 0}.get(first ^ second)
