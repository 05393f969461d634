"""The abstract MDQI program that the pipeline lowers."""

from dataclasses import dataclass

import numpy as np

from .code import Code
from .decoders.base import Decoder


@dataclass(frozen=True)
class Block:
    """The constraints that share a weight and accept equally many values, by their rows in B."""

    weight: float
    positions: tuple[int, ...]
    accepted: int = 1

    @property
    def size(self) -> int:
        return len(self.positions)


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """The paper's w: a real unit vector with an entry for each layer.

    A layer says how many errors each block has. All errors of a layer share its amplitude equally.
    """

    layers: np.ndarray  # layers x blocks
    values: np.ndarray


@dataclass(frozen=True, eq=False)
class Program:
    """Everything that decides the output state, and the decoders that can make it."""

    code: Code
    accepts: np.ndarray  # constraints x p: whether each value satisfies the constraint
    blocks: tuple[Block, ...]
    degree: int
    amplitudes: Amplitudes
    decoders: tuple[Decoder, ...]  # each corrects every error of weight at most `degree`
