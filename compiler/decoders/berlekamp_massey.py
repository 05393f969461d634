"""The decoder for Reed–Solomon codes, which are those of OPI. Its size is polynomial in n and log p.

`locator.py` finds the error locator from the power sums, `roots.py` clears the error with it or
repays its sign, and the locator is then undone. That is over a prime field. `extension/` has the exact
circuits over GF(2^b), and `fraction/` a narrow one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.extension_field import ExtensionField
from ..algebra.field import Field
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..errors import InputError
from ..ir.circuit import Circuit
from .base import BaseDecoder, DecodingTask, Reach
from .extension.sweep import clear_error, repay_signs
from .fraction.signs import failure_rate, repay_signs_narrowly
from .roots import clear_prime_error, repay_prime_signs


@dataclass(frozen=True)
class BerlekampMasseyDecoder(BaseDecoder):
    """Corrects ⌊n/2⌋ errors where the rows are 1, a, …, a^(n-1) for distinct points a."""

    name = "berlekamp-massey"
    syndrome_form = "power-sums"
    searches = False
    skips_positions = True

    def reach(self, code: Code) -> Reach:
        if code.field.is_binary or code.points is None:
            return Reach(0, "it needs an odd prime or GF(2^b), and rows 1, a, a², … for distinct points a")
        sums = code.rows.shape[1]
        return Reach(min(sums // 2, code.length), f"there are {sums} variables and {code.length} constraints")

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        """By Massey's and Forney's own steps, which the circuit rearranges."""
        field, sums, points = code.field, np.asarray(syndrome, np.int64), code.rows[:, 1]
        polynomial = _shortest_recurrence(sums, field)
        evaluator = np.zeros(len(polynomial), np.int64)
        for power in range(min(len(polynomial), len(sums))):
            evaluator[power] = field.dot(polynomial[: power + 1], sums[power::-1])
        derivative = field.multiply(polynomial, field.from_integers(np.arange(len(polynomial))))  # times x
        inverse_powers = field.powers(field.inverse(points), len(polynomial))
        values, numerators, slopes = field.matmul(
            inverse_powers, np.transpose([polynomial, evaluator, derivative])
        ).T
        error = np.where(values == 0, field.negate(field.divide(numerators, slopes)), 0)
        error[points == 0] = field.subtract(
            sums[0], field.dot(error, 1)
        )  # it is no root, and adds to S_0 alone
        fits = np.count_nonzero(error) <= degree and (field.matmul(error, code.rows) == sums).all()
        return error if fits else None

    def repays_signs(self, code: Code) -> bool:
        return not code.field.is_binary and code.points is not None

    def sign_circuit(self, code: Code, degree: int) -> Circuit:
        if isinstance(code.field, ExtensionField) and code.points is not None:
            return repay_signs(code.field, code.points, degree, code.variables)
        return repay_prime_signs(code, degree)

    def sign_circuit_without(self, code: Code, degree: int, positions: Sequence[int]) -> Circuit:
        return repay_prime_signs(code, degree, positions)

    def narrow_failure_rate(self, code: Code, degree: int) -> float | None:
        return failure_rate(code.field, degree) if isinstance(code.field, ExtensionField) else None

    def narrow_sign_circuit(self, code: Code, degree: int) -> Circuit:
        assert isinstance(code.field, ExtensionField) and code.points is not None
        return repay_signs_narrowly(code.field, code.points, degree, code.variables)

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        code, degree = task.code, task.degree
        if not np.array_equal(task.syndrome.checks, code.rows.T):
            cause = f"{self.name} needs the power sums, and this syndrome is in another basis"
            raise InputError("decoder", cause, "Give the decoder that calls it syndrome_form = 'power-sums'")
        if isinstance(code.field, ExtensionField) and code.points is not None:
            return clear_error(code.field, code.points, degree, task.syndrome.wires), task.syndrome
        return clear_prime_error(task), task.syndrome


def _shortest_recurrence(sums: np.ndarray, field: Field) -> np.ndarray:
    """The C with C_0 = 1 and the fewest coefficients for which Σ C_i S_(r - i) = 0 wherever it is defined."""
    current = earlier = np.eye(1, len(sums) + 2, dtype=np.int64)[0]
    length, divisor = 0, 1
    for index in range(len(sums)):
        earlier = np.roll(earlier, 1)
        discrepancy = int(field.dot(current[: index + 1], sums[index::-1]))
        updated = field.multiply_add(field.negate(field.divide(discrepancy, divisor)), earlier, current)
        if discrepancy and 2 * length <= index:
            earlier, length, divisor = current, index + 1 - length, discrepancy
        current = updated
    return current[: length + 1]
