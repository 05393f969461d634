"""Root search and error values over F_p: clears the error's symbols, or repays their signs."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from ..algebra.field import symbol_width
from ..algebra.prime_field import PrimeField
from ..arithmetic.integers import Heap
from ..arithmetic.logic import Logic, bit, bits, constant_bits
from ..arithmetic.lookup import lookup
from ..arithmetic.prime import modular
from ..arithmetic.prime.power_sums import Cosets, find_cosets
from ..arithmetic.prime.remainders import visits
from ..arithmetic.prime.transform import transform
from ..codes.code import Code
from ..ir.builder import Builder, Computation, Register
from ..ir.circuit import Circuit, Op
from .base import DecodingTask
from .located import workspace
from .locator import locator


def repay_prime_signs(code: Code, degree: int, skipped: Sequence[int] = ()) -> Circuit:
    """|mask⟩|marks⟩|S⟩ → (-1)^(mask · bits of y + marks · [y ≠ 0]) |mask⟩|marks⟩|S⟩, for the error y of S.

    The mask has k bits for each point, and the marks one. Both are classical. S is the power sums.
    The bits of the `skipped` positions count as 0, and those points are not visited.
    """
    k, builder = code.field.width, Builder("decoder")
    mask, marks, sums = map(builder.take, (code.wires, code.length, code.variables * k))
    builder.bits, positions = marks.stop, np.setdiff1d(np.arange(code.length), skipped)
    with builder.holding(locator(code.p, degree), sums[: 2 * degree * k]) as found:
        for index, registers in _search(builder, code, found, positions):
            position = positions[index]
            with builder.holding(_error_value(code.p), *registers) as (root, *digits):
                builder.add_each(Op.CZ_IF, mask[position * k : position * k + k], root, digits)
                builder.add(Op.Z_IF, marks[position], root)
    return builder.build()


def clear_prime_error(task: DecodingTask) -> Circuit:
    """The power sums stay, and every other symbol ends in 0.

    In place, the sums fill the first cosets, and may fill one in part. The later ones hold their transforms.
    """
    code, k, cosets = task.code, task.code.field.width, find_cosets(task.code, plain=not task.in_place)
    builder = Builder("decoder", max(cosets.wires, max(task.syndrome.wires) + 1))
    filled, taken = divmod(code.variables * task.in_place, cosets.size)
    whole = slice(filled + bool(taken), None)
    if cosets.size > 1:
        starts = list(cosets.symbols[whole].T)
        builder.apply_each(transform(code.p, cosets.size).circuit, starts, [k] * cosets.size, inverted=True)
    symbols = np.append(cosets.zero[:1], cosets.symbols[whole][cosets.used[whole]]).astype(int)
    with builder.holding(locator(code.p, task.degree), task.syndrome.wires[: 2 * task.degree * k]) as found:
        _clear(builder, code, found, symbols // k, symbols)
        if taken:
            _clear_in_part(builder, code, found, cosets, filled, taken)
    return builder.build()


def _clear(
    builder: Builder,
    code: Code,
    found: Register,
    positions: np.ndarray,
    symbols: np.ndarray,
    *,
    inverted: bool = False,
) -> None:
    """Clears the error's value at each position from the symbol that has it, or writes it if `inverted`."""
    for index, registers in _search(builder, code, found, positions):
        symbol = range(symbols[index], symbols[index] + code.field.width)
        builder.apply(_clear_symbol(code.p), symbol, *registers, inverted=inverted)


def _clear_in_part(
    builder: Builder, code: Code, found: Register, cosets: Cosets, index: int, taken: int
) -> None:
    """Some of this coset's transform has become sums, so the rest is cleared against a copy of all of it."""
    k, spectrum, used = code.field.width, transform(code.p, cosets.size), cosets.used[index]
    copy, slots = builder.take(cosets.size * k), spectrum.slots[taken:]
    places = cosets.symbols[index, used] // k, np.array(copy[::k])[used]
    _clear(builder, code, found, *places, inverted=True)
    builder.apply(spectrum.circuit, copy)
    rest = np.add.outer(cosets.symbols[index, slots], range(k))
    builder.add_each(Op.CX, np.reshape(copy, (-1, k))[slots].ravel(), rest.ravel())
    builder.apply(spectrum.circuit, copy, inverted=True)
    _clear(builder, code, found, *places)
    builder.scratch = copy.start


def _search(
    builder: Builder, code: Code, found: Register, positions: np.ndarray
) -> Iterator[tuple[int, list[Register]]]:
    """An index into `positions`, and the registers of `_error_value` for it, from the locator's result."""
    k, points = code.field.width, code.rows[positions, 1].astype(np.int64)
    first, second = np.array_split(found[:-1:k], 2)
    for index, *symbols in visits(builder, code.p, first, second, points, workspace(code.p) - 4 * k):
        yield index, [found[-1:], *(range(start, start + k) for start in symbols)]


@functools.cache
def _error_value(p: int) -> Computation:
    """|σ⟩|c⟩|u⟩|v⟩ → [c = 0], and then (-1)^σ / 4uv, which is the error where c = 0."""
    k = symbol_width(p)
    logic, sign = Logic("error value", 1 + 3 * k), bit(0)
    product = logic.include(modular.product(p), range(1 + k, 1 + 3 * k))
    value = logic.include(lookup(PrimeField(p).divide(pow(4, -1, p), np.arange(p)), k), product)
    heap = Heap(logic)  # p - value is NOT value + p + 1
    heap.add([digit ^ sign for digit in bits(value)])
    heap.add([sign * digit for digit in constant_bits(p + 1, k)])
    return logic.result([logic.none_of(bits(range(1, 1 + k))), *heap.total(p - 1).bits])


@functools.cache
def _clear_symbol(p: int) -> Circuit:
    """|y⟩|σ⟩|c⟩|u⟩|v⟩ → |0⟩|σ⟩|c⟩|u⟩|v⟩, where y is (-1)^σ / 4uv if c = 0, and otherwise 0."""
    k = symbol_width(p)
    builder = Builder("clear symbol", 1 + 4 * k)
    with builder.holding(_error_value(p), range(k, 1 + 4 * k)) as (root, *digits):
        builder.add_each(Op.UNAND, root, digits, range(k))
    return builder.build()
