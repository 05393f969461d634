"""Chooses the decoder, the syndrome's basis and the Dicke stage's shape together, by what they cost routed.

The three depend on each other only through the device. The decoder is the least flexible, so it is
placed first, and the Dicke stage is then drawn over the qubits where the decoder wants its input.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain, cycle, product

import numpy as np

from .constructions.base import STAGES, Construction
from .constructions.choice import construction_for, narrow_construction, streamed_construction
from .constructions.decoding import Decoding
from .constructions.one_error import OneError
from .constructions.reuse import may_be_flattened
from .decoders.base import BaseDecoder
from .dicke.state import needs_counters
from .goals import default_goal
from .ir.builder import Builder, join
from .ir.circuit import Circuit, Op
from .ir.counts import count, cz_count
from .ir.runs import Runs
from .native.cancel import cancelled_runs
from .native.lower import MOST_GATES, MOST_QUBITS, lower, used_wires
from .options import Options
from .parallel import run_trials
from .program import Program
from .routing.patch import Patch, compact_patches, has_room
from .routing.router import cheapest
from .routing.search import Placement, Route, find_route, first_layouts, starting_layouts
from .routing.weighing import detours, is_worth_weighing, least_noisy
from .target import Target

# Sizes at effort 1. The budgets are in CZs, so small circuits get many trials and large ones few.
_MOST_DECODINGS, _DECODING_BUDGET = 8, 450
_MOST_FITS, _FIT_BUDGET = 24, 900
_LARGE, _LONG = 5000, 1000  # CZs and constraints; a smaller decoder is tried with both kinds of syndrome
_MOST_ROUTED = 20_000  # CZs in a decoder; beside a larger one the Dicke stage's shape does not matter
_MOST_NARROW, _NARROW_BUDGET = 12, 2400  # for trials and fits alike, as these plans differ far more
_NEAR = 1.08  # times the fewest CZs
_MOST_PARTS = 128  # constraints; reuse plans a decoder for each part of the code, which is slow on a long one
_CHEAP_BIT = 150  # CZs for each bit that is cleared; a dearer decoder dwarfs what reuse can save
_FIT_WIDTH = 8
_PATCHES = 3
_SHAPE_NOISE = 0.4  # added to distances, so that trials differ in which short shape the Dicke stage takes
_LOOKUP_BUDGET = 100_000  # bits in the list of errors
_HOPELESS = 1.5  # times the fewest CZs: routing never makes up for more
# Shares of the gates of a plan that holds the error, below which one that reuses qubits is taken. For the
# goal noise it must make up for being deeper, and for having fewer flags.
_MARGIN, _NOISE_MARGIN = 0.97, 0.5

_Patches = Callable[[int], tuple[Patch, ...]]  # for a circuit of this width


@dataclass(frozen=True, eq=False)
class Plan:
    construction: Construction
    decoding: Decoding
    distances: np.ndarray | None = None  # on the device, between the constraints' wires at the start
    placement: Placement | None = None  # a good start for the router


def make_plan(program: Program, target: Target, options: Options) -> Plan:
    """Chooses the construction and its decoding, and where the Dicke stage lies on the device.

    1. Each decoder makes its circuit, and those that search make several.
    2. The cheapest that fit the device are routed roughly, each with a Dicke stage shaped to its layout.
    3. For the goal `noise` that is repeated around the worst qubits, and the less noisy plan wins.

    The same is done for the construction that reuses qubits, where that is wanted or may have fewer gates.
    A circuit that will not be routed stops after the first step.
    """
    if options.minimise == "toffolis":
        return _fewest_toffolis(program, options)
    held, narrow = _first_plans(program, target, options)
    if options.minimise is None:
        gates = min(map(_size, held[:1] + narrow[:1]))
        options = replace(options, minimise=default_goal(target, gates))
        held, narrow = ([_with_options(plan, options) for plan in plans] for plans in (held, narrow))
    if not narrow and _may_gain_by_reuse(held[0], target):
        narrow = _narrow_plans(program, options)
    if options.minimise == "qubits":
        fewest = min(map(_widths, held + narrow))
        held, narrow = ([plan for plan in plans if _widths(plan) == fewest] for plans in (held, narrow))
    return _best_of(held, narrow, target, options)


def _best_of(held: list[Plan], narrow: list[Plan], target: Target, options: Options) -> Plan:
    """Each list has its cheapest first. One that reuses qubits must be the better by a margin."""
    margin = _NOISE_MARGIN if options.minimise == "noise" else _MARGIN
    fitting = _fitting(held, target), _fitting(narrow, target)
    if not any(fitting):
        return _nearest_miss(held + narrow)
    held, narrow = fitting
    if held and narrow:
        share = _size(narrow[0]) / _size(held[0])
        if share < margin:  # it has fewer qubits too, so routing adds no more to it
            held = []
        elif share > _HOPELESS * margin or not _is_worth_routing(held[0], target):
            narrow = []
    if not _is_worth_routing(first := (held or narrow)[0], target):
        return first
    fits = [_fitted(plans, target, options) for plans in (held, narrow) if plans]
    return fits[-1][1] if fits[-1][0].gates < margin * fits[0][0].gates else fits[0][1]


def _nearest_miss(plans: list[Plan]) -> Plan:
    """Where none fits: the one to count, or to name in a refusal."""
    if len(plans) == 1:
        return plans[0]
    cheapest_plan = min(plans, key=_size)
    most = min(_HOPELESS * _size(cheapest_plan), MOST_GATES)
    return min((plan for plan in plans if _size(plan) <= most), key=_width, default=cheapest_plan)


def _fitted(plans: list[Plan], target: Target, options: Options) -> tuple[Route, Plan]:
    """The best of some plans of one kind once they are routed roughly, and its route."""
    is_held = plans[0].construction.follows_device
    budget, most = (_FIT_BUDGET, _MOST_FITS) if is_held else (_NARROW_BUDGET, _MOST_NARROW)
    trials = range(options.trials(budget, _size(plans[0]), most, min(2, len(plans))))
    plans = plans[: max(2, len(trials) // 2)]

    def best_fit(patches: _Patches) -> tuple[Route, Plan]:
        fits = run_trials(lambda trial: _fit(plans[trial % len(plans)], patches, target.gate, trial), trials)
        return fits[cheapest([route for route, _ in fits], target.gate)]

    route, plan = best_fit(lambda width: compact_patches(target, width, _PATCHES))
    if not is_worth_weighing(target, route.gates, options) or not detours(target, route.runs.width, _PATCHES):
        return route, plan
    fits = [
        (route, plan),
        best_fit(lambda width: detours(target, width, _PATCHES) or compact_patches(target, width, _PATCHES)),
    ]
    return fits[least_noisy([route for route, _ in fits], target, options)[0]]


def _first_plans(program: Program, target: Target, options: Options) -> tuple[list[Plan], list[Plan]]:
    """Those that hold the error, and those that reuse qubits. The second kind is made only if needed."""
    code = program.code
    if options.minimise == "qubits":
        narrow = _narrow_plans(program, options)
        is_settled = narrow and min(map(_width, narrow)) < code.wires
        return [] if is_settled else _held_plans(program, options), narrow
    held = _held_plans(program, options) if has_room(target, code.wires) else []
    if any(_fits(plan, target) for plan in held):
        return held, []
    may_fit = has_room(target, (code.rank + 1) * code.field.width) and may_be_flattened(code)
    narrow = []
    if may_fit and (not held or held[0].decoding.two_qubit_gates <= MOST_GATES):
        for goal in (options.minimise, "qubits"):
            plans = _narrow_plans(program, replace(options, minimise=goal))
            narrow = [_with_options(plan, options) for plan in plans]
            if any(_fits(plan, target) for plan in narrow):
                return [], narrow
    return held or _held_plans(program, options), narrow


def _held_plans(program: Program, options: Options) -> list[Plan]:
    """Those that hold the whole error, cheapest first."""
    construction = construction_for(program, options)
    return [Plan(construction, one) for one in _decodings(construction, _worth_trying(program, options))]


def _narrow_plans(program: Program, options: Options) -> list[Plan]:
    """Those that reuse qubits, cheapest first."""
    choices = {one: narrow_construction(program, options, one) for one in program.decoders}
    direct = [one for one, construction in choices.items() if isinstance(construction, OneError)]
    decoders = direct or [one for one in _worth_trying(program, options) if choices[one]]
    if not decoders or (construction := choices[decoders[0]]) is None:
        return []
    # Of each decoder, odd and even trials are two kinds. Only the best kinds get further trials.
    kinds = list(product(decoders, range(1 + any(one.searches for one in decoders))))
    found = run_trials(lambda kind: construction.decoding(*kind), kinds)
    sizes = [one.two_qubit_gates for one in found]
    count = options.trials(_NARROW_BUDGET, min(sizes), _MOST_NARROW)
    most = min(_NEAR * min(sizes), max(sorted(sizes)[: max(1, count // 2)]))
    best = [kind for kind, size in zip(kinds, sizes, strict=True) if size <= most and kind[0].searches]
    further = zip(cycle(best), range(2, 2 * count, 2), strict=False)
    found += run_trials(lambda task: construction.decoding(task[0][0], task[0][1] + task[1]), further)
    return [Plan(construction, one) for one in sorted(found, key=lambda one: one.two_qubit_gates)]


def _may_gain_by_reuse(held: Plan, target: Target) -> bool:
    """Whether to try it beside a plan that fits. Above degree 1 it saves few gates, and is deeper."""
    program, options = held.construction.program, held.construction.options
    code = program.code
    is_narrower = code.length > code.rank + 1 + program.degree
    if not code.field.is_binary or not is_narrower or code.length >= _LONG or not _fits(held, target):
        return False
    if (
        program.decoders[0].spec is None
    ):  # a user's decoder is asked for one position at a time only if it must
        return False
    if program.degree == 1 and any(decoder.lists_errors for decoder in program.decoders):
        return True
    is_quick = code.length <= options.scaled(_MOST_PARTS) and _size(held) < _CHEAP_BIT * (
        code.length - code.rank
    )
    return options.minimise == "gates" and is_quick


def _with_options(plan: Plan, options: Options) -> Plan:
    return replace(plan, construction=replace(plan.construction, options=options))


def _is_worth_routing(plan: Plan, target: Target) -> bool:
    construction = plan.construction
    is_rigid = construction.error_wires and (
        not construction.follows_device or needs_counters(construction.program)
    )
    is_large = plan.decoding.two_qubit_gates > construction.options.scaled(_MOST_ROUTED)
    return target.qubits is not None and not is_rigid and not is_large


def misfit(program: Program, target: Target, options: Options) -> str | None:
    """Why the program's first decoder could not be compiled for the target, or None if it could."""
    construction = construction_for(program, options)
    decoding = construction.decoding(program.decoders[0], 0)
    width, size = _width(Plan(construction, decoding)), decoding.two_qubit_gates
    if not has_room(target, width):
        return f"its {decoding.decoder} decoder needs {width:,} qubits, which {target.name} does not have"
    if size > MOST_GATES or width > MOST_QUBITS:
        return f"its {decoding.decoder} decoder has {size:,} gates on {width:,} qubits, too many to compile"
    return None


def _worth_trying(program: Program, options: Options) -> list[BaseDecoder]:
    """A table of many errors is slow to synthesise, and loses to any decoder that needs none."""
    code, others = program.code, [one for one in program.decoders if not one.lists_errors]
    large = code.error_count(program.degree) * code.wires > options.scaled(_LOOKUP_BUDGET)
    return others if others and large else list(program.decoders)


def streamed_plan(program: Program, options: Options) -> Plan | None:
    """That of the cheapest decoder with which the program can be streamed, even if holding costs less."""
    plans = [
        Plan(streamed, streamed.decoding(decoder, 0))
        for decoder in _worth_trying(program, options)
        if (streamed := streamed_construction(program, options, decoder))
    ]
    return min(plans, key=lambda plan: _t_count([plan.decoding.clear], options), default=None)


def _fewest_toffolis(program: Program, options: Options) -> Plan:
    """By the T count, so that rotations count too. Nothing is routed."""
    construction = construction_for(program, options)
    plans = [plan for one in _worth_trying(program, options) for plan in _contenders(construction, one)]

    def t_count(plan: Plan) -> int:
        return _t_count(chain(*(plan.construction.stage(name, plan.decoding) for name in STAGES)), options)

    return min(plans, key=t_count) if len(plans) > 1 else plans[0]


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
    return [*(Plan(holding, decoding) for decoding in _decodings(holding, [decoder])), *plans]


def _t_count(stages: Iterable[Circuit], options: Options) -> int:
    counts = count(join(stages))
    return counts.t_count(counts.t_per_rotation(options.precision))


def _decodings(construction: Construction, decoders: list[BaseDecoder]) -> list[Decoding]:
    """Cheapest first. Each decoder gets one trial, and those that search and come close get more."""
    options = construction.options
    firsts = run_trials(lambda decoder: construction.decoding(decoder, 0), decoders)
    fewest = min(first.two_qubit_gates for first in firsts)
    close = [
        decoder
        for decoder, first in zip(decoders, firsts, strict=True)
        if decoder.searches and first.two_qubit_gates <= _HOPELESS * fewest
    ]
    is_small = fewest < _LARGE and construction.program.code.length < _LONG
    trials = range(1, options.trials(_DECODING_BUDGET, fewest, _MOST_DECODINGS, 1 + is_small))
    others = run_trials(lambda task: construction.decoding(*task), product(close, trials))
    return sorted(firsts + others, key=lambda one: one.two_qubit_gates)


def _fitting(plans: list[Plan], target: Target) -> list[Plan]:
    """The cheapest that has room on the device, and those that come close to it."""
    fitting: list[Plan] = []
    for one in plans:
        if fitting and one.decoding.two_qubit_gates > _HOPELESS * fitting[0].decoding.two_qubit_gates:
            break
        if _fits(one, target):
            fitting.append(one)
    return fitting


def _fits(plan: Plan, target: Target) -> bool:
    is_short = plan.decoding.two_qubit_gates <= MOST_GATES
    return is_short and (target.qubits is None or has_room(target, _width(plan)))


def _size(plan: Plan) -> int:
    return plan.decoding.two_qubit_gates + cz_count(
        join([*plan.construction.dicke(), *plan.construction.phases(plan.decoding)])
    )


def _after_dicke(construction: Construction, decoding: Decoding) -> list[Circuit]:
    """Signs are one-qubit gates, which routing does not see, so they are left out."""
    phases, *later = (construction.stage(name, decoding) for name in STAGES[1:])
    return [*filter(cz_count, phases), *chain(*later)]


def _width(plan: Plan) -> int:
    """The qubits that it takes on a device."""
    rest = join(_after_dicke(plan.construction, plan.decoding))
    if cz_count(rest) > MOST_GATES:
        return rest.width
    return len(used_wires(rest) | set(range(plan.construction.error_wires)))


def _widths(plan: Plan) -> tuple[int, int]:
    """On a device, and with the ancillas that only the logical circuit has."""
    return _width(plan), max(plan.decoding.compute.width, plan.decoding.clear.width)


def _fit(plan: Plan, patches_of: _Patches, gate: str, trial: int) -> tuple[Route, Plan]:
    if plan.construction.follows_device:
        return _shaped_fit(plan.construction, plan.decoding, patches_of, gate, trial)
    construction, decoding = plan.construction, plan.decoding
    whole = cancelled_runs(lower(join(_after_dicke(construction, decoding)), decoding.solution))
    patches = patches_of(whole.width)
    patch = patches[trial % len(patches)]
    layouts = first_layouts(whole, patch, construction.options.rng("plan", trial))
    route = find_route(whole, patch, gate, layouts, _FIT_WIDTH, sweeps=2)
    return route, replace(plan, placement=route.placement)


def _shaped_fit(
    construction: Construction, decoding: Decoding, patches_of: _Patches, gate: str, trial: int
) -> tuple[Route, Plan]:
    """Routes the decoder backwards, shapes the Dicke stage to where that ends, and prices the whole."""
    program, options = construction.program, construction.options
    rest, constraints = _after_dicke(construction, decoding), program.code.length
    masks = range(0, program.code.wires, program.code.wires // constraints)

    def runs_after(start: Circuit) -> Runs:
        flat = lower(join([start, *rest]), decoding.solution, program.code.wires)
        return cancelled_runs(flat.without_flags() if program.fallible else flat)

    # Any state on the constraints' wires will do here, so long as the router cannot take them for 0.
    stand_in = Builder("any state")
    stand_in.add_each(Op.H, masks)
    later = runs_after(stand_in.build())
    patches = patches_of(later.width)
    patch = patches[trial % len(patches)]
    rng = options.rng("plan", trial)
    layouts = first_layouts(later, patch, rng)
    layouts = starting_layouts(later, patch, gate, layouts, _FIT_WIDTH)
    sites = layouts[0, masks]
    noise = rng.random((constraints, constraints)) * _SHAPE_NOISE
    distances = patch.distances[np.ix_(sites, sites)] + noise + noise.T
    whole = runs_after(join(construction.dicke(distances)))
    route = find_route(whole, patch, gate, layouts, _FIT_WIDTH, sweeps=2)
    return route, Plan(construction, decoding, distances, route.placement)
