"""What a decoder is."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from ..arithmetic.syndrome import Syndrome
from ..code import Code
from ..ir.circuit import Circuit
from ..options import Options


@dataclass(frozen=True)
class Reach:
    """The largest error weight that a decoder always corrects, and what stops it there."""

    radius: int
    limit: str


@dataclass(frozen=True, eq=False)
class DecodingTask:
    """The wires that a decoder finds. Only errors of weight at most `degree` occur.

    Wire i holds bit i of the error for each i in `error_wires`, and must end in 0. Over F_p, symbol j
    of the error is its bits from j · ⌈log2 p⌉ up. Wires that hold neither an error bit nor the
    syndrome are clean ancillas, and must end in 0 too. A decoder is asked once for each `trial`; one
    that searches should draw from `options.rng(name, trial)`.
    """

    code: Code
    degree: int
    syndrome: Syndrome
    error_wires: tuple[int, ...]
    options: Options
    trial: int = 0

    @property
    def in_place(self) -> bool:
        """Whether the syndrome lives on the error's own wires. Only then may its basis change."""
        return not self.options.textbook

    def forms(self) -> np.ndarray:
        """Over F_2, what each wire holds, as a row f with value f · y."""
        forms = np.zeros((max([self.code.length - 1, *self.syndrome.wires]) + 1, self.code.length), np.uint8)
        forms[self.error_wires, self.error_wires] = 1
        forms[list(self.syndrome.wires)] = self.syndrome.checks
        return forms


@runtime_checkable
class Decoder(Protocol):
    """A decoder says how far it reaches, decodes classically, and gives its reversible circuit."""

    @property
    def name(self) -> str: ...

    def reach(self, code: Code) -> Reach:
        """What it guarantees on this code: radius 0 if it does not apply."""

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        """The error y of weight at most `degree` with Bᵀy = syndrome, or None."""

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """The gates that clear the error, and where they leave the syndrome."""
