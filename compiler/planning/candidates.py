"""Makes the plans to choose among: each decoder gets a trial, and the promising ones get more."""

from itertools import cycle, product

from ..constructions.base import Construction
from ..constructions.choice import construction_for, narrow_construction, streamed_construction
from ..constructions.decoding import Decoding
from ..constructions.one_error import OneError
from ..decoders.base import BaseDecoder
from ..options import Options
from ..parallel import run_trials
from ..program import Program
from .plan import Plan

HOPELESS = 1.5  # times the fewest CZs: routing never makes up for more
LONG_CODE = 1000  # constraints

# Sizes at effort 1. The budgets are in CZs, so small circuits get many trials and large ones few.
MOST_NARROW, NARROW_BUDGET = 12, 2400  # for trials and fits alike, as these plans differ far more
_MOST_DECODINGS, _DECODING_BUDGET = 8, 450
_LARGE = 5000  # CZs; a smaller decoder is tried with both kinds of syndrome
_NEAR = 1.08  # times the fewest CZs
_LOOKUP_BUDGET, _NARROW_LOOKUP_BUDGET = 100_000, 500_000  # bits in the list of errors


def held_plans(program: Program, options: Options) -> list[Plan]:
    """Those that hold the whole error, cheapest first."""
    construction = construction_for(program, options)
    return [
        Plan(construction, one) for one in cheapest_decodings(construction, worth_trying(program, options))
    ]


def streamed_plans(program: Program, options: Options, *, keeps: bool) -> list[Plan]:
    """Those that measure as they go: one for each decoder that allows it."""
    return [
        Plan(streamed, streamed.decoding(decoder, 0))
        for decoder in worth_trying(program, options)
        if (streamed := streamed_construction(program, options, decoder, keeps=keeps))
    ]


def narrow_plans(program: Program, options: Options, among: list[BaseDecoder] | None = None) -> list[Plan]:
    """Those that reuse qubits, cheapest first. The decoders are by default `among` those worth trying."""
    choices = {one: narrow_construction(program, options, one) for one in program.decoders}
    direct = [one for one, construction in choices.items() if isinstance(construction, OneError)]
    decoders = direct or [one for one in among or worth_trying(program, options) if choices[one]]
    if not decoders or (construction := choices[decoders[0]]) is None:
        return []
    # Of each decoder, odd and even trials are two kinds. Only the best kinds get further trials.
    kinds = list(product(decoders, range(1 + any(one.searches for one in decoders))))
    found = run_trials(lambda kind: construction.decoding(*kind), kinds)
    sizes = [one.two_qubit_gates for one in found]
    count = options.trials(NARROW_BUDGET, min(sizes), MOST_NARROW)
    most = min(_NEAR * min(sizes), max(sorted(sizes)[: max(1, count // 2)]))
    best = [kind for kind, size in zip(kinds, sizes, strict=True) if size <= most and kind[0].searches]
    further = zip(cycle(best), range(2, 2 * count, 2), strict=False)
    found += run_trials(lambda task: construction.decoding(task[0][0], task[0][1] + task[1]), further)
    return [Plan(construction, one) for one in sorted(found, key=lambda one: one.two_qubit_gates)]


def worth_trying(program: Program, options: Options) -> list[BaseDecoder]:
    """A table of many errors is slow to synthesise, and loses to any decoder that needs none."""
    others = [one for one in program.decoders if not one.lists_errors]
    large = _table_bits(program) > options.scaled(_LOOKUP_BUDGET)
    return others if others and large else list(program.decoders)


def long_tables(program: Program, options: Options) -> list[BaseDecoder]:
    """The decoders that are not `worth_trying` for gates, but are still quick enough to try for qubits."""
    if _table_bits(program) > options.scaled(_NARROW_LOOKUP_BUDGET):
        return []
    tried = worth_trying(program, options)
    return [one for one in program.decoders if one not in tried]


def _table_bits(program: Program) -> int:
    return program.code.error_count(program.degree) * program.code.wires


def cheapest_decodings(construction: Construction, decoders: list[BaseDecoder]) -> list[Decoding]:
    """Cheapest first. Each decoder gets one trial, and those that search and come close get more."""
    options = construction.options
    firsts = run_trials(lambda decoder: construction.decoding(decoder, 0), decoders)
    fewest = min(first.two_qubit_gates for first in firsts)
    close = [
        decoder
        for decoder, first in zip(decoders, firsts, strict=True)
        if decoder.searches and first.two_qubit_gates <= HOPELESS * fewest
    ]
    is_small = fewest < _LARGE and construction.program.code.length < LONG_CODE
    trials = range(1, options.trials(_DECODING_BUDGET, fewest, _MOST_DECODINGS, 1 + is_small))
    others = run_trials(lambda task: construction.decoding(*task), product(close, trials))
    return sorted(firsts + others, key=lambda one: one.two_qubit_gates)
