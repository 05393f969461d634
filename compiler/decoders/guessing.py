"""What the built-in decoders that may fail share: they guess many errors at once, steered by priors."""

import abc
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ..codes.code import Code
from .base import BaseDecoder, Reach

_RAREST, _STEPS_PER_NAT = 1e-9, 8


@dataclass(frozen=True)
class GuessingDecoder(BaseDecoder):
    """A decoder that may guess wrongly. Its circuit then leaves a wire set, and the shot is lost.

    `priors` says how unlikely an error is at each position, or over a larger field than F_2, each value at
    each position. A compilation takes it from the amplitudes.
    """

    may_fail = True
    priors: tuple[int, ...] = field(default=(), repr=False, kw_only=True)

    def reach(self, code: Code) -> Reach:
        return Reach(0, "it guarantees nothing")

    def tuned(self, chances: np.ndarray) -> Self:
        odds = np.log(1 / np.clip(chances.ravel(), _RAREST, 0.5) - 1)
        return replace(self, priors=tuple(self.quantised(odds).astype(int).tolist()))

    def quantised(self, log_odds: np.ndarray) -> np.ndarray:
        return np.rint(_STEPS_PER_NAT * log_odds)

    @abc.abstractmethod
    def guesses(self, code: Code, degree: int, syndromes: np.ndarray) -> np.ndarray:
        """The classical decoder: what the circuit takes the error to be, for the syndrome in each column."""

    def corrects(self, code: Code, degree: int, errors: np.ndarray) -> np.ndarray:
        return np.asarray((self.guesses(code, degree, code.syndromes(errors)) == errors).all(axis=0))

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        guess = self.guesses(code, degree, np.asarray(syndrome, code.field.dtype)[:, None])[:, 0]
        fits = np.count_nonzero(guess) <= degree and (syndrome == code.syndromes(guess[:, None]).T).all()
        return guess if fits else None

    def priors_or_even(self, code: Code, degree: int) -> np.ndarray:
        singles = code.length * (code.p - 1)
        return np.array(self.priors or self.tuned(np.full(singles, degree / singles)).priors)

    @property
    def prior_of_never(self) -> int:
        """That of an error whose chance is 0."""
        return self.tuned(np.zeros(1)).priors[0]
