"""What a decoder is."""

import abc
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ..arithmetic.syndrome import Syndrome, SyndromeForm
from ..codes.code import Code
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
        return len(self.error_wires) < self.code.wires

    def forms(self) -> np.ndarray:
        """Over F_2, what each wire holds, as a row f with value f · y."""
        forms = np.zeros((max([self.code.length - 1, *self.syndrome.wires]) + 1, self.code.length), np.uint8)
        forms[self.error_wires, self.error_wires] = 1
        forms[list(self.syndrome.wires)] = self.syndrome.checks
        return forms


@runtime_checkable
class Decoder(Protocol):
    """The four members that every decoder has. It may also have any of those that `BaseDecoder` adds."""

    @property
    def name(self) -> str:
        """What reports call it."""

    def reach(self, code: Code) -> Reach:
        """What it guarantees on this code: radius 0 if it does not apply."""

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        """The error y of weight at most `degree` with Bᵀy = syndrome, or None."""

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """The gates that clear the error, and where they leave the syndrome."""


class BaseDecoder(abc.ABC):
    """A `Decoder` with the defaults of its optional members. The compiler asks a decoder nothing else.

    Attributes:
        syndrome_form: The syndrome that its circuit wants.
        may_fail: Whether it may be used past its `reach`. Its circuit must then leave every wire but the
            syndrome's in 0 exactly for the errors that it `corrects`.
        needs_bits: If it may fail: whether it works over F_2 only.
        searches: Whether its circuit differs from one trial to the next, so that several are worth making.
        lists_errors: Whether it needs a table of all errors, which loses to other decoders once it is long.
        clears_single_bits: Whether it can clear one position when no other has a wire.
        skips_positions: Whether it has a `sign_circuit_without` positions that a stream does not measure.
        priors: The numbers that `tuned` chose, for the report.
    """

    name: str
    syndrome_form: SyndromeForm = "any"
    may_fail: bool = False
    needs_bits: bool = True
    searches: bool = True
    lists_errors: bool = False
    clears_single_bits: bool = True
    skips_positions: bool = False
    priors: tuple[int, ...] = ()

    @abc.abstractmethod
    def reach(self, code: Code) -> Reach: ...

    @abc.abstractmethod
    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None: ...

    @abc.abstractmethod
    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]: ...

    @property
    def spec(self) -> dict[str, Any] | None:
        """The value of a program file's `decoder` that gives this one, or None if none does."""
        is_built_in = type(self).__module__.startswith(f"{__package__}.")  # a user's subclass is not
        if not is_built_in or not dataclasses.is_dataclass(self):
            return None
        options = (option.name for option in dataclasses.fields(self) if option.name != "priors")
        return {"name": self.name, **{option: getattr(self, option) for option in options}}

    def repays_signs(self, code: Code) -> bool:
        """Whether it has a `sign_circuit` for this code."""
        return False

    def sign_circuit(self, code: Code, degree: int) -> Circuit:
        """|mask⟩|marks⟩|Bᵀy⟩ → (-1)^(mask · bits of y + marks · [y ≠ 0]) |mask⟩|marks⟩|Bᵀy⟩.

        The mask has a classical bit for each wire of the error, and the marks one for each symbol.
        """
        raise NotImplementedError

    def among_others(self, code: Code, degree: int) -> "BaseDecoder | None":
        """The decoder as `auto` should try it here, or None where another is sure to beat it."""
        return self

    def sign_circuit_without(self, code: Code, degree: int, positions: Sequence[int]) -> Circuit:
        """If it `skips_positions`: a `sign_circuit` that reads no mask and no mark of these."""
        raise NotImplementedError

    def narrow_failure_rate(self, code: Code, degree: int) -> float | None:
        """The share of errors on which `narrow_sign_circuit` goes wrong, or None if it has none."""
        return None

    def narrow_sign_circuit(self, code: Code, degree: int) -> Circuit:
        """A `sign_circuit` on fewer qubits, which leaves out rare cases. Nothing shows when it meets one."""
        raise NotImplementedError

    def past_radius(self) -> "BaseDecoder | None":
        """The decoder, one that may fail, to use in its place where it does not reach."""
        return self if self.may_fail else None

    def obstacle(self, code: Code, degree: int) -> str | None:
        """If it may fail: why it cannot even be tried at this degree."""
        return None

    def tuned(self, chances: np.ndarray) -> "BaseDecoder":
        """If it may fail: the same decoder, for errors that fall on each position with these chances.

        Over a larger field than F_2, each position has a row, with the chance of each value from 1 up.
        """
        return self

    def corrects(self, code: Code, degree: int, errors: np.ndarray) -> np.ndarray:
        """If it may fail: for the error in each column, whether `decode` finds it."""
        syndromes = code.field.matmul(errors.T, code.matrix)
        guesses = (self.decode(code, degree, syndrome) for syndrome in syndromes)
        found = (
            guess is not None and np.array_equal(guess, error)
            for guess, error in zip(guesses, errors.T, strict=True)
        )
        return np.fromiter(found, bool, errors.shape[1])
