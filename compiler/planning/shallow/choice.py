"""Whether to look for a shallow plan, and whether to take it."""

import numpy as np

from ...constructions.in_place import InPlace
from ...decoders.side_by_side import METHODS
from ...ir.flat import FlatCircuit
from ...native.cancel import cancel
from ...native.lower import lower
from ...native.timing import depth
from ...noise.harm import is_xorsat
from ...parallel import run_trials
from ...routing.patch import has_room
from ...routing.router import likely_loss
from ...routing.steiner import MOST_SITES
from ...target import Target
from ..plan import Plan
from .search import shallow_plans
from .starts import lightest_starts

_MOST_ERRORS = 3000  # to be listed
_CLEARLY_DEEPER = 1.3  # times the layers, even before routing


def least_noisy_plan(usual: Plan, target: Target) -> Plan:
    """`usual`, unless a shallow plan exists and loses less."""
    program, options = usual.construction.program, usual.construction.options
    if (decoder := _shallow_decoder(usual, target)) is None:
        return usual
    plans = shallow_plans(InPlace(program, options), lightest_starts(program, options, decoder), target)
    circuits = {plan: _lowered(plan) for plan in (*plans, usual)}
    if not plans or depth(circuits[usual]) <= _CLEARLY_DEEPER * depth(circuits[plans[0]]):
        plans.append(usual)

    def loss(plan: Plan) -> float:
        return likely_loss(circuits[plan], plan.placement, target, options, plan.stakes)

    return plans[0] if len(plans) == 1 else plans[int(np.argmin(run_trials(loss, plans)))]


def _shallow_decoder(usual: Plan, target: Target) -> str | None:
    """The name of a decoder whose bits can be cleared side by side, if that is worth trying."""
    program, options = usual.construction.program, usual.construction.options
    code, calibration = program.code, target.calibration
    is_wanted = options.minimise == "noise" and not options.textbook and target.gate == "cz"
    if not (is_wanted and calibration and calibration.couplers and is_xorsat(program)) or program.fallible:
        return None
    is_small = code.length <= MOST_SITES and code.error_count(program.degree) <= _MOST_ERRORS
    if not (is_small and program.degree and code.length - code.rank > 1 and has_room(target, code.length)):
        return None
    built_in = {decoder.name for decoder in program.decoders if decoder.spec}
    return next((name for name in METHODS if name in built_in), None)


def _lowered(plan: Plan) -> FlatCircuit:
    return cancel(lower(plan.logical, plan.decoding.solution, plan.construction.error_wires))
