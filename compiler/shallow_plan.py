"""For the goal `noise`: a plan whose decoder is made for the device's couplers, and clears all bits at once.

The decoder is laid out and searched first, on the best patch. The Dicke stage and the syndrome are then
routed backwards from the sites where the decoder wants its input. The plan that loses least is taken.
"""

from dataclasses import dataclass

import numpy as np

from .algebra import gf2
from .arithmetic.syndrome import Syndrome, syndromes_in_place
from .constructions.base import STAGES, Construction
from .constructions.decoding import Decoding, Ending
from .constructions.in_place import InPlace
from .decoders.base import DecodingTask
from .decoders.side_by_side import METHODS, Bit, bits_to_clear, clear_side_by_side
from .ir.builder import Builder, join
from .ir.circuit import Circuit, Op
from .ir.flat import FlatCircuit
from .native.cancel import cancel, cancelled_runs
from .native.lower import lower
from .native.timing import depth
from .noise.harm import gain_shares, is_xorsat, stakes_of
from .options import Options
from .parallel import run_trials
from .planning.plan import Plan
from .program import Program
from .routing.emit import emit_route
from .routing.parity_network import Network, Parities, find_network, lay_out
from .routing.patch import Patch, has_room
from .routing.router import likely_loss
from .routing.search import Placement, Route, find_route_back
from .routing.steiner import MOST_SITES
from .routing.weighing import best_patch
from .target import Target

# Sizes at effort 1. The budget is in rotations times qubits. Large networks get few searches, and small
# ones need few.
_FEWEST_SEARCHES, _MOST_SEARCHES, _SEARCH_BUDGET = 6, 24, 25_000
_SYNDROMES, _KEPT_SYNDROMES, _FINALISTS, _SHAPES = 4, 3, 2, 3
_NARROW, _WIDE = 30, 160  # beams
_LAYOUTS = 3  # annealed for each that is searched
_MOST_ROTATIONS = 300  # with more, little signal is left and the search is slow
_MOST_ERRORS = 3000  # to be listed
_ROUTE_WIDTH = 8
_SHAPE_NOISE = 0.4  # added to distances, so that trials differ in which short shape the Dicke stage takes
_ADDITION, _LADDER = 0.22, 0.6  # how much their wires' closeness counts, against that of one bit's parities
_FRONT_LAYER = 5  # CZs that do as much harm as a layer before the decoder
_POLISH = 0.85  # what a full search for its route makes of the loss of the usual plan
_CLEARLY_DEEPER = 1.3  # times the layers, even before routing


@dataclass(frozen=True, eq=False)
class _Start:
    """A syndrome, and what its decoder has to do."""

    decoder: str
    compute: Circuit
    task: DecodingTask
    bits: list[Bit]
    parities: Parities


def least_noisy_plan(usual: Plan, target: Target) -> Plan:
    """`usual`, unless a shallow plan exists and loses less."""
    program, options = usual.construction.program, usual.construction.options
    if (decoder := _shallow_decoder(usual, target)) is None:
        return usual
    shallow = _shallow_plan(InPlace(program, options), _starts(program, options, decoder), target)
    if shallow is None:
        return usual
    circuits = {plan: _lowered(plan) for plan in (shallow, usual)}
    if depth(circuits[usual]) > _CLEARLY_DEEPER * depth(circuits[shallow]):
        return shallow

    def loss(plan: Plan) -> float:
        stakes = stakes_of(program, plan.construction.readout(plan.decoding))
        return likely_loss(circuits[plan], plan.placement, target, options, stakes)

    new, old = run_trials(loss, circuits)
    return shallow if new < _POLISH * old else usual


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


def _starts(program: Program, options: Options, decoder: str) -> list[_Start]:
    """The lightest of several, since the network grows with the wires in each parity."""
    trials = range(options.scaled(_SYNDROMES))
    ways = [
        way for trial in trials for way in syndromes_in_place(program.code, options.rng("syndrome", trial))
    ]
    starts = [
        start for trial, way in enumerate(ways) if (start := _start(program, options, decoder, way, trial))
    ]

    def weight(start: _Start) -> float:
        return sum(mask.bit_count() * worth for mask, worth in _together(program, start))

    return sorted(starts, key=weight)[: options.scaled(_KEPT_SYNDROMES)]


def _start(
    program: Program, options: Options, decoder: str, way: tuple[Circuit, Syndrome], trial: int
) -> _Start | None:
    compute, syndrome = way
    error_wires = tuple(sorted(set(range(program.code.length)) - set(syndrome.wires)))
    task = DecodingTask(program.code, program.degree, syndrome, error_wires, options, trial)
    bits = bits_to_clear(task, decoder)
    if bits is None or sum(len(bit.angles) for bit in bits) > _MOST_ROTATIONS:
        return None
    forms = gf2.as_integers(task.forms())
    for wire in error_wires:
        forms[wire] = 0  # a phase error there is flagged
    groups = tuple(tuple(bit.angles) for bit in bits)
    return _Start(
        decoder, compute, task, bits, Parities(groups, error_wires, tuple(forms), gain_shares(program))
    )


def _shallow_plan(construction: Construction, starts: list[_Start], target: Target) -> Plan | None:
    """Narrow searches try many layouts. Wide ones then improve on the best of those."""
    if not starts:
        return None
    program, options = construction.program, construction.options
    rotations = sum(map(len, starts[0].parities.groups))
    patch = best_patch(target, program.code.length, rotations, options)
    size = rotations * program.code.length
    searches = options.trials(_SEARCH_BUDGET, size, min(_MOST_SEARCHES, rotations // 3), _FEWEST_SEARCHES)

    def laid_out(trial: int) -> tuple[float, np.ndarray]:
        return lay_out(patch, _together(program, starts[trial % len(starts)]), options.rng("layout", trial))

    def first_try(trial: int) -> tuple[_Start, Network | None]:
        start = starts[trial % len(starts)]
        return start, find_network(
            start.parities, patch, layouts[trial][1], _NARROW, options.rng("network", trial)
        )

    layouts = run_trials(laid_out, range(_LAYOUTS * searches))
    closest = np.argsort([cost for cost, _ in layouts], kind="stable")[:searches].tolist()
    found = [(start, network) for start, network in run_trials(first_try, closest) if network]
    found = sorted(found, key=lambda one: one[1].price)[: options.scaled(_FINALISTS)]

    def finish(trial: int) -> tuple[float, Plan]:
        (start, network), rng = found[trial], options.rng("better network", trial)
        width = min(_WIDE, 2 * rotations)
        fresh = find_network(start.parities, patch, network.layout, width, rng) or network
        network = min(network, fresh, key=lambda one: one.price)
        for _ in range(searches // 3):
            network = find_network(start.parities, patch, network.layout, width, rng, network) or network
        return _plan(construction, start, patch, network, rng)

    return min(run_trials(finish, range(len(found))), key=lambda one: one[0], default=(0, None))[1]


def _together(program: Program, start: _Start) -> list[tuple[int, float]]:
    """The sets of wires that should lie close: for the decoder, the syndrome and each block's ladder."""
    rotated = [(mask, 1 / len(group)) for group in start.parities.groups for mask in group]
    added = [(sum(1 << wire for wire in wires), _ADDITION) for _, wires, _ in start.compute.gates()]
    blocks = program.blocks if program.degree > 1 else ()
    return [*rotated, *added, *((sum(1 << wire for wire in block.positions), _LADDER) for block in blocks)]


def _plan(
    construction: Construction, start: _Start, patch: Patch, network: Network, rng: np.random.Generator
) -> tuple[float, Plan]:
    """With its price in CZs. The Dicke stage is shaped to where the syndrome wants its input."""
    width, end = len(network.layout), Placement(patch, network.layout, at_end=True)

    def route(*opening: Circuit) -> Route:
        runs = cancelled_runs(lower(join([*opening, start.compute]), range(width), width))
        return find_route_back(runs, end, "cz", _ROUTE_WIDTH)

    def price(distances: np.ndarray) -> int:
        found = route(*construction.dicke(distances))
        return found.gates + _FRONT_LAYER * depth(cancel(emit_route(found, "cz")))

    stand_in = Builder("any state")  # so that the router cannot take the wires for 0
    for wire in range(width):
        stand_in.add(Op.RY, wire, angle=1.0)
    sites = route(stand_in.build()).placement.layout
    noise = rng.random((construction.options.scaled(_SHAPES), width, width)) * _SHAPE_NOISE
    shapes = patch.distances[np.ix_(sites, sites)] + noise + noise.swapaxes(1, 2)
    prices = list(map(price, shapes))
    cnots = np.argsort(network.layout)[network.gates[:, 1:]].tolist()
    clear, syndrome = clear_side_by_side(start.task, start.bits, cnots)
    decoding = Decoding(start.decoder, start.compute, clear, syndrome, Ending(syndrome.measured_wires))
    return network.price + min(prices), Plan(construction, decoding, shapes[np.argmin(prices)], end)


def _lowered(plan: Plan) -> FlatCircuit:
    stages = (
        part for name in STAGES for part in plan.construction.stage(name, plan.decoding, plan.distances)
    )
    return cancel(lower(join(stages), plan.decoding.solution, plan.construction.error_wires))
