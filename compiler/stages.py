"""The five stages of the logical circuit, in the default form or as the paper writes them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .arithmetic.syndrome import Syndrome, syndrome_in_register, syndromes_in_place
from .decoders.base import Decoder, DecodingTask
from .dicke import textbook
from .dicke.state import error_state
from .ir.builder import Builder
from .ir.circuit import Circuit, Op
from .ir.classical import run_classical
from .options import Options
from .program import Program

_MOST_CHECKED_BITS = 30_000_000


@dataclass(frozen=True, eq=False)
class Decoding:
    """A syndrome circuit, the decoder circuit made for it, and where the two leave the syndrome."""

    decoder: str
    compute: Circuit
    clear: Circuit
    syndrome: Syndrome


def dicke(program: Program, options: Options, distances: np.ndarray | None = None) -> list[Circuit]:
    if options.textbook:
        return [textbook.weight_state(program), textbook.dicke_states(program)]
    return [error_state(program, distances)]


def phases(program: Program) -> Circuit:
    """|y⟩ → (-1)^(v · y) |y⟩ for the targets v."""
    builder = Builder("phases")
    for position, accepted in enumerate(program.targets):
        if accepted == (1,):
            builder.add(Op.Z, position)
    return builder.build()


def decoding(program: Program, decoder: Decoder, options: Options, trial: int) -> Decoding:
    code = program.code
    if options.textbook:
        compute, syndrome = syndrome_in_register(code, code.length)
    else:
        compute, syndrome = syndromes_in_place(code, options.rng("syndrome", trial))[trial % 2]
    if program.degree == 0:
        return Decoding(decoder.name, compute, Builder("decoder").build(), syndrome)
    error_wires = tuple(sorted(set(range(code.length)) - set(syndrome.wires)))
    task = DecodingTask(code, program.degree, syndrome, error_wires, options, trial)
    return Decoding(decoder.name, compute, *decoder.circuit(task))


def check_decoding(program: Program, chosen: Decoding) -> None:
    """Runs the gates on every error, where those are few enough. Raises ValueError if one goes wrong."""
    code, wires = program.code, list(chosen.syndrome.wires)
    if code.error_count(program.degree) * code.length > _MOST_CHECKED_BITS:
        return
    errors = code.errors(program.degree)
    try:
        bits = run_classical(join([chosen.compute, chosen.clear]), errors)
    except ValueError as error:
        raise ValueError(f"the {chosen.decoder} decoder's circuit is wrong: {error}") from error
    for wire, check in zip(wires, chosen.syndrome.checks, strict=True):
        bits[wire] ^= np.bitwise_xor.reduce(errors[check != 0], axis=0)
    if bits.any():
        wire, column = np.argwhere(bits)[0]
        positions = np.flatnonzero(errors[:, column]).tolist()
        raise ValueError(
            f"the {chosen.decoder} decoder leaves wire {wire} wrong for the error at {positions}"
        )


def fourier(syndrome: Syndrome) -> Circuit:
    builder = Builder("fourier")
    for wire in syndrome.wires:
        builder.add(Op.H, wire)
    return builder.build()


def join(stages: Iterable[Circuit]) -> Circuit:
    builder = Builder("mdqi")
    for stage in stages:
        builder.call(stage)
    return builder.build()
