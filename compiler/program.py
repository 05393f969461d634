"""The abstract MDQI program that the pipeline lowers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .codes.code import Code
from .decoders.base import BaseDecoder
from .mps.state import Site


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
    """The paper's w: a real unit vector with an entry for each listed layer, and 0 for the others.

    A layer says how many errors each block has. All errors of a layer share its amplitude equally.
    """

    layers: np.ndarray  # layers x blocks
    values: np.ndarray


@dataclass(frozen=True, eq=False)
class Tilted:
    """Amplitudes that need no list of layers, and only one Dicke ladder.

    The errors of weight k share the amplitude `counts[k]`, each in proportion to the product of its
    positions' tilts.
    """

    counts: np.ndarray  # a unit vector, for the weights 0 .. degree
    tilts: np.ndarray  # for each block: positive, except that at degree 1 it may have either sign


@dataclass(frozen=True, eq=False)
class Independent(Tilted):
    """Tilted amplitudes that are a product over the positions, so that they need no ladder at all."""

    ratios: np.ndarray  # for each block, of a position's amplitudes with and without an error


@dataclass(frozen=True, eq=False)
class Reference:
    """A Hamiltonian's reference state, where the program's rows are independent generators of its terms.

    Each free site belongs to one row. A row in `partners` anticommutes with the next and with no other, and
    the bits of those two are their powers. Any other row commutes with all, and its bit is its eigenvalue.
    """

    sites: tuple[Site, ...]
    partners: tuple[int, ...]
    turned: tuple[int, ...]  # the partners for which the amplitude takes a factor -i if both bits are set


@dataclass(frozen=True, eq=False)
class Program:
    """Everything that decides the output state, and the decoders that can make it."""

    code: Code
    accepts: np.ndarray  # constraints x p: whether each value satisfies the constraint
    blocks: tuple[Block, ...]
    degree: int
    amplitudes: Amplitudes | Tilted
    decoders: tuple[BaseDecoder, ...]  # those that correct every error up to `degree`, or one that may fail
    # For a Hamiltonian, each row is the bits of a Pauli string, and this says which terms are minus theirs.
    negated: np.ndarray | None = None
    allow_failures: bool = False  # whether a streamed circuit may leave out rare cases
    reference: Reference | None = None  # if given, it takes the place of `amplitudes`

    @property
    def fallible(self) -> BaseDecoder | None:
        """The decoder, if it may fail. The state is then that of the shots whose flags read 0."""
        return self.decoders[0] if self.decoders[0].may_fail else None


def block_numbers(blocks: Sequence[Block]) -> np.ndarray:
    """For each constraint, the index of its block."""
    positions = [position for block in blocks for position in block.positions]
    return np.repeat(np.arange(len(blocks)), [block.size for block in blocks])[np.argsort(positions)]
