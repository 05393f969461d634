"""Runs the stream alone on errors of about half of all positions, from random counts.

A true path has an error at any one position only seldom, so it tries few of that position's gates. Here
every flag is random, and each measurement is replaced by a move, so that the error can be read afterwards.
"""

import dataclasses

import numpy as np

from ..compiler.compilation import Compilation
from ..compiler.ir.builder import join
from ..compiler.ir.circuit import Circuit, Op
from ..compiler.ir.classical import STATES, run_signed
from ..compiler.program import Tilted
from .error_terms import ErrorTerms
from .polynomials import TiltedPolynomial
from .reading import CircuitFault
from .stream_walk import VALUE_GATE, StreamWalker

_ROUNDING = 1e-6


def check_stream(terms: ErrorTerms, state: Compilation) -> None:
    """Raises CircuitFault unless the syndrome, the values' amplitudes and the counts are right."""
    registers, rng = state.registers, state.options.rng("heavy errors")
    inputs = np.zeros((state.logical.width, STATES), np.uint8)
    counts = list(registers.get("group_counts", registers["counts"]))
    solution = list(state.require_plan().decoding.solution)
    inputs[counts] = rng.integers(2, size=(len(counts), STATES), dtype=np.uint8)
    walker = StreamWalker(terms, STATES, rng, random_flags=True)
    streams = (walker.prepared(stage) for stage in state.stages if stage.name == "stream")
    stream = join(_with_copies(_with_moves(one), state) for one in streams)
    bits, negative = run_signed(stream, inputs, walker)
    marks = bits[list(registers["marks"])].T
    errors = _numbers(bits[list(registers["mask"])].reshape(marks.shape[1], -1, STATES)).T
    if (errors >= state.program.code.field.order).any():
        raise CircuitFault("on a heavy error, the stream leaves a value that is not in the field")
    ratios = np.exp(walker.log_ratios(errors) + 1j * np.pi * negative)
    if isinstance(terms.polynomial, TiltedPolynomial):
        ratios *= (-1) ** (marks @ (terms.polynomial.tilts < 0).astype(int))
    faults = {
        "a wrong syndrome": (terms.measured_bits(errors) != bits[solution].T).any(axis=1),
        "a wrong flag": (marks != (errors != 0)).any(axis=1),
        "a wrong amplitude": ~(abs(ratios - np.exp(1j * np.angle(ratios.sum()))) < _ROUNDING),
        "a wrong count": _miscounted(state, inputs[counts], bits[counts], marks),
        "other wires set": bits[list(registers["ancilla"])].any(axis=0),
    }
    for what, wrong in faults.items():
        if wrong.any():
            raise CircuitFault(f"on {wrong.sum()} of {STATES} heavy errors, the stream leaves {what}")


def _with_moves(stream: Circuit) -> Circuit:
    records = stream.ops == Op.RECORD
    ops, wires, angles = (
        np.repeat(one, 1 + records, axis=0) for one in (stream.ops, stream.wires, stream.angles)
    )
    moves = np.flatnonzero(ops == Op.RECORD)
    ops[moves] = Op.CX
    wires[moves[1::2]] = wires[moves[1::2]][:, [1, 0, 2]]
    return dataclasses.replace(stream, ops=ops, wires=wires, angles=angles)


def _with_copies(stream: Circuit, state: Compilation) -> Circuit:
    """The first value gates are for positions that are never measured. Their flags and values are copied."""
    kept, k = state.require_plan().decoding.kept, state.program.code.field.width
    if not kept:
        return stream
    calls = ((index, stream.calls[stream.wires[index, 0]]) for index in np.flatnonzero(stream.ops == Op.CALL))
    gates = ((index, call) for index, call in calls if call.circuits[0].name == VALUE_GATE)
    mask, marks = (state.registers[name] for name in ("mask", "marks"))
    places, copies = [], []
    for position, (index, call) in zip(kept, gates, strict=False):
        symbol = call.wires()[0, :k].tolist()
        places += [index, *[index + 1] * k]
        targets = marks[position], *mask[position * k : position * k + k]
        copies += [(*pair, -1) for pair in zip([symbol[0], *symbol], targets, strict=True)]
    return dataclasses.replace(
        stream,
        ops=np.insert(stream.ops, places, Op.CX),
        wires=np.insert(stream.wires, places, np.reshape(copies, (-1, 3)), axis=0),
        angles=np.insert(stream.angles, places, 0.0),
    )


def _numbers(bits: np.ndarray) -> np.ndarray:
    """Of bits along the last axis but one, least significant first."""
    return np.asarray((1 << np.arange(bits.shape[-2])) @ bits)


def _miscounted(state: Compilation, before: np.ndarray, after: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Each counter must have gone down by the errors in its positions, wrapping round at 0."""
    program, wrong, start = state.program, np.zeros(STATES, bool), 0
    groups = [list(block.positions) for block in program.blocks]
    shared = [list(range(program.code.length))] if isinstance(program.amplitudes, Tilted) else groups
    widths = np.array([min(len(positions), program.degree).bit_length() for positions in shared])
    while widths.sum() > len(before):  # the counters of groups are cut to one width
        widths = np.minimum(widths, widths.max() - 1)
    for positions, width in zip(shared, widths.tolist(), strict=True):
        own = slice(start, start := start + width)
        fall = _numbers(before[own]) - _numbers(after[own]) - marks[:, positions].sum(axis=1, dtype=int)
        wrong |= fall % (1 << own.stop - own.start) != 0
    return wrong
