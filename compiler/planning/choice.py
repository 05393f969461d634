"""Settles the goal, and chooses the plan that meets it best on the target."""

from dataclasses import replace

from ..constructions.choice import construction_for
from ..constructions.reuse import Narrow, may_be_flattened
from ..goals import default_goal
from ..native.lower import MOST_GATES, MOST_QUBITS
from ..options import Options
from ..program import Program
from ..routing.patch import has_room
from ..target import Target
from .candidates import HOPELESS, LONG_CODE, held_plans, narrow_plans
from .layout import best_routed, is_worth_routing
from .plan import Plan
from .qubits import logical_qubits, narrowest_plans, narrowest_streamed, streaming_must_win
from .toffolis import fewest_toffolis

_MOST_PARTS = 128  # constraints; reuse plans a decoder for each part of the code, which is slow on a long one
_CHEAP_BIT = 150  # CZs for each bit that is cleared; a dearer decoder dwarfs what reuse can save
# Shares of the gates of a plan that holds the error, below which one that reuses qubits is taken. For the
# goal noise it must make up for being deeper, and for having fewer flags.
_MARGIN, _NOISE_MARGIN = 0.97, 0.5


def make_plan(program: Program, target: Target, options: Options, *, may_measure: bool) -> Plan:
    """Chooses the construction and its decoding, and where the Dicke stage lies on the device.

    1. Each decoder makes its circuit, and those that search make several.
    2. The cheapest that fit the device are routed roughly, each with a Dicke stage shaped to its layout.
    3. For the goal `noise` that is repeated around the worst qubits, and the less noisy plan wins.

    The same is done for the construction that reuses qubits, where that is wanted or may have fewer gates.
    A circuit that will not be routed stops after the first step. If it `may_measure` as it goes, the streamed
    circuit competes for the goals `toffolis` and `qubits`.
    """
    if options.minimise == "toffolis":
        return fewest_toffolis(program, options, may_measure=may_measure)
    if options.minimise == "qubits":
        return _fewest_qubits(program, target, options, may_measure=may_measure)
    held, narrow = _first_plans(program, target, options)
    if options.minimise is None:
        gates = min(plan.size for plan in held[:1] + narrow[:1])
        options = replace(options, minimise=default_goal(target, gates))
        held, narrow = ([plan.with_options(options) for plan in plans] for plans in (held, narrow))
    if not narrow and _may_gain_by_reuse(held[0], target):
        narrow = narrow_plans(program, options)
    return _with_passed_over(_best_of(held, narrow, target, options), held, target)


def misfit(program: Program, target: Target, options: Options) -> str | None:
    """Why the program's first decoder could not be compiled for the target, or None if it could."""
    construction = construction_for(program, options)
    decoding = construction.decoding(program.decoders[0], 0)
    width, size = Plan(construction, decoding).width, decoding.two_qubit_gates
    if not has_room(target, width):
        return f"its {decoding.decoder} decoder needs {width:,} qubits, which {target.name} does not have"
    if size > MOST_GATES or width > MOST_QUBITS:
        return f"its {decoding.decoder} decoder has {size:,} gates on {width:,} qubits, too many to compile"
    return None


def _fewest_qubits(program: Program, target: Target, options: Options, *, may_measure: bool) -> Plan:
    streamed = narrowest_streamed(program, options) if may_measure else None
    if streamed and streaming_must_win(program, options):
        return streamed
    held, narrow = narrowest_plans(program, target, options)
    if streamed and logical_qubits(streamed) < logical_qubits((held + narrow)[0]):
        return streamed
    return _best_of(held, narrow, target, options)


def _with_passed_over(chosen: Plan, held: list[Plan], target: Target) -> Plan:
    """Notes a far cheaper plan that holds the error, where reuse was taken only because it fits."""
    program, options = chosen.construction.program, chosen.construction.options
    if not isinstance(chosen.construction, Narrow) or _has_cheap_bits(chosen):
        return chosen
    cheapest = (held or held_plans(program, options))[0]
    is_passed_over = HOPELESS * cheapest.size < chosen.size and not cheapest.fits(target)
    return replace(chosen, too_wide=cheapest) if is_passed_over else chosen


def _has_cheap_bits(plan: Plan) -> bool:
    code = plan.construction.program.code
    return plan.size < _CHEAP_BIT * (code.length - code.rank)


def _first_plans(program: Program, target: Target, options: Options) -> tuple[list[Plan], list[Plan]]:
    """Those that hold the error, and those that reuse qubits. The second kind is made only if needed."""
    code = program.code
    held = held_plans(program, options) if has_room(target, code.wires) else []
    if any(plan.fits(target) for plan in held):
        return held, []
    may_fit = has_room(target, (code.rank + 1) * code.field.width) and may_be_flattened(code)
    narrow = []
    if may_fit and (not held or held[0].decoding.two_qubit_gates <= MOST_GATES):
        for goal in (options.minimise, "qubits"):
            plans = narrow_plans(program, replace(options, minimise=goal))
            narrow = [plan.with_options(options) for plan in plans]
            if any(plan.fits(target) for plan in narrow):
                return [], narrow
    return held or held_plans(program, options), narrow


def _may_gain_by_reuse(held: Plan, target: Target) -> bool:
    """Whether to try it beside a plan that fits. Above degree 1 it saves few gates, and is deeper."""
    program, options = held.construction.program, held.construction.options
    code = program.code
    is_narrower = code.length > code.rank + 1 + program.degree
    if not code.field.is_binary or not is_narrower or code.length >= LONG_CODE or not held.fits(target):
        return False
    # A user's decoder is asked for one position at a time only if it must.
    if program.decoders[0].spec is None:
        return False
    if program.degree == 1 and any(decoder.lists_errors for decoder in program.decoders):
        return True
    is_quick = code.length <= options.scaled(_MOST_PARTS) and _has_cheap_bits(held)
    return options.minimise == "gates" and is_quick


def _best_of(held: list[Plan], narrow: list[Plan], target: Target, options: Options) -> Plan:
    """Each list has its cheapest first. One that reuses qubits must be the better by a margin."""
    margin = _NOISE_MARGIN if options.minimise == "noise" else _MARGIN
    fitting = _fitting(held, target), _fitting(narrow, target)
    if not any(fitting):
        return _nearest_miss(held + narrow)
    held, narrow = fitting
    if held and narrow:
        share = narrow[0].size / held[0].size
        if share < margin:  # it has fewer qubits too, so routing adds no more to it
            held = []
        elif share > HOPELESS * margin or not is_worth_routing(held[0], target):
            narrow = []
    if not is_worth_routing(first := (held or narrow)[0], target):
        return first
    fits = [best_routed(plans, target, options) for plans in (held, narrow) if plans]
    return fits[-1][1] if fits[-1][0].gates < margin * fits[0][0].gates else fits[0][1]


def _fitting(plans: list[Plan], target: Target) -> list[Plan]:
    """The cheapest that has room on the device, and those that come close to it."""
    fitting: list[Plan] = []
    for one in plans:
        if fitting and one.decoding.two_qubit_gates > HOPELESS * fitting[0].decoding.two_qubit_gates:
            break
        if one.fits(target):
            fitting.append(one)
    return fitting


def _nearest_miss(plans: list[Plan]) -> Plan:
    """Where none fits: the one to count, or to name in a refusal."""
    if len(plans) == 1:
        return plans[0]
    cheapest_plan = min(plans, key=lambda plan: plan.size)
    most = min(HOPELESS * cheapest_plan.size, MOST_GATES)
    return min(
        (plan for plan in plans if plan.size <= most), key=lambda plan: plan.width, default=cheapest_plan
    )
