"""Chooses the decoder, the syndrome's basis and the Dicke stage's shape together, by what they cost routed.

The three depend on each other only through the device. The decoder is the least flexible, so it is
placed first, and the Dicke stage is then drawn over the qubits where the decoder wants its input.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain, product

import numpy as np

from .constructions.base import STAGES, Construction
from .constructions.choice import construction_for, streamed_construction
from .constructions.decoding import Decoding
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
_FIT_WIDTH = 8
_PATCHES = 3
_SHAPE_NOISE = 0.4  # added to distances, so that trials differ in which short shape the Dicke stage takes
_LOOKUP_BUDGET = 100_000  # bits in the list of errors
_HOPELESS = 1.5  # times the fewest CZs: routing never makes up for more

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

    A circuit that will not be routed stops after the first step.
    """
    if options.minimise == "toffolis":
        return _fewest_toffolis(program, options)
    construction = construction_for(program, options)
    found = _decodings(construction, _worth_trying(program, options))
    if options.minimise is None:
        options = replace(options, minimise=default_goal(target, found[0].two_qubit_gates))
        construction = construction_for(program, options)
    if options.minimise == "qubits":
        fewest = min(_width(construction, one) for one in found)
        found = [one for one in found if _width(construction, one) == fewest]
    is_shaped = construction.follows_device and target.qubits is not None and not needs_counters(program)
    if not is_shaped or found[0].two_qubit_gates > MOST_GATES:
        return Plan(construction, found[0])
    found = [one for one in found if one.two_qubit_gates <= MOST_GATES]
    if not (fitting := _fitting(construction, found, target)):
        return Plan(construction, min(found, key=lambda one: _width(construction, one)))
    if fitting[0].two_qubit_gates > options.scaled(_MOST_ROUTED):
        return Plan(construction, fitting[0])
    size = fitting[0].two_qubit_gates + cz_count(join(construction.dicke()))
    trials = range(options.trials(_FIT_BUDGET, size, _MOST_FITS, min(2, len(fitting))))
    fitting = fitting[: max(2, len(trials) // 2)]

    def best_fit(patches: _Patches) -> tuple[Route, Plan]:
        fits = run_trials(
            lambda trial: _fit(construction, fitting[trial % len(fitting)], patches, target.gate, trial),
            trials,
        )
        return fits[cheapest([route for route, _ in fits], target.gate)]

    route, plan = best_fit(lambda width: compact_patches(target, width, _PATCHES))
    if not is_worth_weighing(target, route.gates, options) or not detours(target, route.runs.width, _PATCHES):
        return plan
    fits = [
        (route, plan),
        best_fit(lambda width: detours(target, width, _PATCHES) or compact_patches(target, width, _PATCHES)),
    ]
    return fits[least_noisy([route for route, _ in fits], target, options)[0]][1]


def misfit(program: Program, target: Target, options: Options) -> str | None:
    """Why the program's first decoder could not be compiled for the target, or None if it could."""
    construction = construction_for(program, options)
    decoding = construction.decoding(program.decoders[0], 0)
    width, size = _width(construction, decoding), decoding.two_qubit_gates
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
    """That of the first decoder with which the program can be streamed, whatever it costs."""
    for decoder in program.decoders:
        if streamed := streamed_construction(program, options, decoder):
            return Plan(streamed, streamed.decoding(decoder, 0))
    return None


def _fewest_toffolis(program: Program, options: Options) -> Plan:
    """By the T count, so that rotations count too. Nothing is routed."""
    construction = construction_for(program, options)
    plans = [plan for one in _worth_trying(program, options) for plan in _contenders(construction, one)]

    def t_count(plan: Plan) -> int:
        return _t_count(chain(*(plan.construction.stage(name, plan.decoding) for name in STAGES)), options)

    return min(plans, key=t_count) if len(plans) > 1 else plans[0]


def _contenders(holding: Construction, decoder: BaseDecoder) -> list[Plan]:
    """The plans that hold the error, and the streamed one, without those that are sure to lose.

    A stream costs at least what the values and the syndrome do apart, so it can only save on the Dicke stage.
    Its decoder visits every point, and not only those that the syndrome leaves. Where sums are Clifford
    gates, those visits are nearly free.
    """
    program, options = holding.program, holding.options
    streamed = streamed_construction(program, options, decoder)
    if streamed and streamed.gates.has_clifford_sums:
        return [Plan(streamed, streamed.decoding(decoder, 0))]
    plans = [Plan(holding, decoding) for decoding in _decodings(holding, [decoder])]
    if streamed:
        replaced = _t_count([*holding.dicke(), plans[0].decoding.clear], options)
        if _t_count([decoder.sign_circuit(program.code, program.degree)], options) < replaced:
            plans.append(Plan(streamed, streamed.decoding(decoder, 0)))
    return plans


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


def _fitting(construction: Construction, found: list[Decoding], target: Target) -> list[Decoding]:
    """The cheapest that has room on the device, and those that come close to it."""
    fitting: list[Decoding] = []
    for one in found:
        if fitting and one.two_qubit_gates > _HOPELESS * fitting[0].two_qubit_gates:
            break
        if has_room(target, _width(construction, one)):
            fitting.append(one)
    return fitting


def _after_dicke(construction: Construction, decoding: Decoding) -> list[Circuit]:
    """Signs are one-qubit gates, which routing does not see, so they are left out."""
    phases, *later = (construction.stage(name, decoding) for name in STAGES[1:])
    return [*filter(cz_count, phases), *chain(*later)]


def _width(construction: Construction, decoding: Decoding) -> int:
    rest = join(_after_dicke(construction, decoding))
    if cz_count(rest) > MOST_GATES:
        return rest.width
    return len(used_wires(rest) | set(range(construction.program.code.wires)))


def _fit(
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
