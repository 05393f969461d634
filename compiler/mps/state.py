"""A real matrix product state whose bits may be tied by parity checks.

A bond has two parts. One is the running parity of each check that is *open*: it has bits on both sides of
the bond. The tensors are blocks for the values of those parities. The other part is an ordinary index.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Checks:
    """The parity checks at one bit, by their numbers. No two checks start or end at the same bit.

    A *state* is a number whose bit j is the parity so far of check `before[j]`, or of `after[j]`.
    """

    before: tuple[int, ...] = ()
    after: tuple[int, ...] = ()
    holding: frozenset[int] = frozenset()  # those that have this bit

    @property
    def ending(self) -> int | None:
        """The check that fixes this bit, by making its own parity even."""
        return next((check for check in self.before if check not in self.after), None)

    @cached_property
    def moves(self) -> np.ndarray:
        """For each state and each value of the bit, the next state, or -1 if a check then fails."""
        states, bits = np.arange(1 << len(self.before))[:, None], np.arange(2)
        parities = {check: states >> place & 1 for place, check in enumerate(self.before)}
        parities |= {check: parities.get(check, 0) ^ bits for check in self.holding}
        moves = np.zeros((len(states), 2), int)
        for place, check in enumerate(self.after):
            moves |= parities[check] << place
        return moves if self.ending is None else np.where(parities[self.ending], -1, moves)


@dataclass(frozen=True, eq=False)
class Site:
    """One bit. For each state, the tensor takes the left index isometrically to the bit and the right."""

    checks: Checks
    tensors: np.ndarray  # states x left x 2 x right

    @property
    def is_free(self) -> bool:
        """Whether the bit is not fixed by earlier ones, and so needs a wire."""
        return self.checks.ending is None

    @property
    def size(self) -> int:
        """About the number of two-qubit gates that it takes, which is also that of rotations."""
        states, left, _, right = self.tensors.shape
        return states * 4 ** (max(left, right) - 1).bit_length() - 1 + len(self.checks.holding)
