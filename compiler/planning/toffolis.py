"""Plans for a fault-tolerant machine, which are compared by their T count and never routed."""

from ..constructions.base import Construction
from ..constructions.choice import construction_for, streamed_construction
from ..decoders.base import BaseDecoder
from ..dicke.state import needs_counters
from ..ir.circuit import Circuit
from ..ir.counts import count
from ..options import Options
from ..program import Program
from .candidates import cheapest_decodings, streamed_plans, worth_trying
from .plan import Plan


def fewest_toffolis(program: Program, options: Options, *, may_measure: bool) -> Plan:
    """By the T count, so that rotations count too. Nothing is routed."""
    construction = construction_for(program, options)
    contenders = _contenders if may_measure else _holding
    plans = [plan for one in worth_trying(program, options) for plan in contenders(construction, one)]
    return min(plans, key=lambda plan: _t_count(plan.logical, options)) if len(plans) > 1 else plans[0]


def streamed_plan(program: Program, options: Options) -> Plan | None:
    """That of the cheapest decoder with which the program can be streamed, even if holding costs less."""
    plans = streamed_plans(program, options, keeps=False)
    return min(plans, key=lambda plan: _t_count(plan.decoding.clear, options), default=None)


def _contenders(holding: Construction, decoder: BaseDecoder) -> list[Plan]:
    """The plans that hold the error, and the streamed one, without those that are sure to lose.

    A stream that keeps positions has the same sums and the same root search as the circuit in place. It wins
    where their Dicke stage needs counters, as its draws take fewer rotations. Where sums are Clifford gates
    it always wins, unless the decoder is a table.
    """
    program = holding.program
    streamed = streamed_construction(program, holding.options, decoder, keeps=True)
    plans = [Plan(streamed, streamed.decoding(decoder, 0))] if streamed else []
    if streamed and streamed.gates.has_clifford_sums and not decoder.lists_errors:
        return plans
    if plans and plans[0].decoding.kept and needs_counters(program):
        return plans
    return [*_holding(holding, decoder), *plans]


def _holding(construction: Construction, decoder: BaseDecoder) -> list[Plan]:
    return [Plan(construction, decoding) for decoding in cheapest_decodings(construction, [decoder])]


def _t_count(circuit: Circuit, options: Options) -> int:
    counts = count(circuit)
    return counts.t_count(counts.t_per_rotation(options.precision))
