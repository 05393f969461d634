"""The syndromes from which a shallow decoder may start, and the rotations that it then needs."""

from dataclasses import dataclass

from ...algebra import gf2
from ...arithmetic.syndrome import Syndrome, syndromes_in_place
from ...decoders.base import DecodingTask
from ...decoders.side_by_side import Bit, bits_to_clear
from ...ir.circuit import Circuit
from ...noise.harm import gain_shares
from ...options import Options
from ...program import Program
from ...routing.parity_network import Parities

_SYNDROMES, _KEPT_SYNDROMES = 8, 6  # at effort 1
_MOST_ROTATIONS = 300  # with more, little signal is left and the search is slow
_ADDITION, _BLOCK = 0.5, 0.8  # how much their wires' closeness counts, against that of one bit's parities


@dataclass(frozen=True, eq=False)
class Start:
    """A syndrome, and what its decoder has to do."""

    decoder: str
    compute: Circuit
    task: DecodingTask
    bits: list[Bit]
    parities: Parities

    @property
    def rotations(self) -> int:
        return sum(map(len, self.parities.groups))


def lightest_starts(program: Program, options: Options, decoder: str) -> list[Start]:
    """The lightest of several, since the network grows with the wires in each parity."""
    trials = range(options.scaled(_SYNDROMES))
    ways = [
        way for trial in trials for way in syndromes_in_place(program.code, options.rng("syndrome", trial))
    ]
    starts = [
        start for trial, way in enumerate(ways) if (start := _start(program, options, decoder, way, trial))
    ]

    def weight(start: Start) -> float:
        return sum(mask.bit_count() * worth for mask, worth in together(program, start))

    return sorted(starts, key=weight)[: options.scaled(_KEPT_SYNDROMES)]


def _start(
    program: Program, options: Options, decoder: str, way: tuple[Circuit, Syndrome], trial: int
) -> Start | None:
    compute, syndrome = way
    error_wires = tuple(sorted(set(range(program.code.length)) - set(syndrome.wires)))
    task = DecodingTask(program.code, program.degree, syndrome, error_wires, options, trial)
    bits = bits_to_clear(task, decoder)
    if bits is None or sum(len(bit.angles) for bit in bits) > _MOST_ROTATIONS:
        return None
    forms = gf2.as_integers(task.forms())
    groups = tuple(tuple(bit.angles) for bit in bits)
    return Start(
        decoder, compute, task, bits, Parities(groups, error_wires, tuple(forms), gain_shares(program))
    )


def together(program: Program, start: Start) -> list[tuple[int, float]]:
    """The sets of wires that should lie close: for the decoder, the syndrome and each block's tree."""
    rotated = [(mask, 1 / len(group)) for group in start.parities.groups for mask in group]
    added = [(sum(1 << wire for wire in wires), _ADDITION) for _, wires, _ in start.compute.gates()]
    blocks = program.blocks if program.degree > 1 else ()
    return [*rotated, *added, *((sum(1 << wire for wire in block.positions), _BLOCK) for block in blocks)]
