"""Chooses the construction, once for a compilation."""

from ..decoders.base import BaseDecoder
from ..options import Options
from ..program import Program
from .base import Construction
from .bell_pairs import BellPairs
from .in_place import InPlace
from .matrix_product import MatrixProduct, MatrixProductOnBellPairs
from .mixed_state import MixedState
from .streamed import Streamed, can_stream
from .textbook import Textbook


def construction_for(program: Program, options: Options) -> Construction:
    if program.reference is not None:
        return (MatrixProductOnBellPairs if options.textbook else MatrixProduct)(program, options)
    default, textbook = (InPlace, Textbook) if program.negated is None else (MixedState, BellPairs)
    return textbook(program, options) if options.textbook else default(program, options)


def streamed_construction(program: Program, options: Options, decoder: BaseDecoder) -> Streamed | None:
    """The one for a machine that can measure as it goes, if the program and the decoder allow it."""
    if can_stream(program) and decoder.repays_signs(program.code) and not options.textbook:
        return Streamed(program, options)
    return None
