"""Chooses the construction, once for a compilation."""

from ..decoders.base import BaseDecoder
from ..options import Options
from ..program import Program
from .base import Construction
from .bell_pairs import BellPairs
from .in_place import InPlace
from .matrix_product import MatrixProduct, MatrixProductOnBellPairs
from .mixed_state import MixedState
from .one_error import OneError
from .reuse import Narrow, Reuse, can_reuse
from .streamed import Streamed, can_stream
from .textbook import Textbook


def construction_for(program: Program, options: Options) -> Construction:
    if program.reference is not None:
        return (MatrixProductOnBellPairs if options.textbook else MatrixProduct)(program, options)
    default, textbook = (InPlace, Textbook) if program.negated is None else (MixedState, BellPairs)
    return textbook(program, options) if options.textbook else default(program, options)


def streamed_construction(
    program: Program, options: Options, decoder: BaseDecoder, *, keeps: bool = False
) -> Streamed | None:
    """The one for a machine that can measure as it goes, if the program and the decoder allow it.

    Unless it `keeps` what it can, it measures every position, so that its decoder serves for any mask.
    """
    if can_stream(program) and decoder.repays_signs(program.code) and not options.textbook:
        return Streamed(program, options, keeps and decoder.skips_positions)
    return None


def narrow_construction(program: Program, options: Options, decoder: BaseDecoder) -> Narrow | None:
    """The unitary one that reuses qubits, if the program allows it.

    At degree 1 the built-in lookup's table is just the rows, which need no wires of their own over F_2.
    """
    if options.textbook or not can_reuse(program) or not decoder.clears_single_bits:
        return None
    is_direct = program.degree == 1 and program.code.field.is_binary and decoder.lists_errors and decoder.spec
    return OneError(program, options) if is_direct else Reuse(program, options)
