"""Plans a circuit whose decoder is made for the device's couplers, with all its bits cleared side by side.

The decoder is laid out and searched first. The Dicke stage and the syndrome are then routed backwards from
the sites where the decoder wants its input.
"""

from dataclasses import dataclass

import numpy as np

from .algebra import gf2
from .arithmetic.syndrome import syndromes_in_place
from .constructions.base import Construction
from .constructions.decoding import Decoding, Ending
from .decoders.base import DecodingTask
from .decoders.side_by_side import METHODS, Bit, bits_to_clear, clear_side_by_side
from .ir.builder import Builder, join
from .ir.circuit import Circuit, Op
from .ir.runs import Runs
from .native.cancel import cancelled_runs
from .native.lower import lower
from .noise.harm import gain_shares
from .parallel import run_trials
from .routing.parity_network import Network, Parities, find_network, lay_out
from .routing.patch import Patch
from .routing.search import Placement, Route, find_route_back
from .routing.steiner import MOST_SITES

Q = dict(syn=4, starts=8, final=2, iters=10, shapes=4, ws=0.15, wb=0.5, layer=3)
_MOST_ROTATIONS = 300  # in a network; with more, little signal is left and the search is slow
_MOST_ERRORS = 3000  # to be listed
_ROUTE_WIDTH = 8
_SHAPE_NOISE = 0.4  # added to distances, so that trials differ in which short shape the Dicke stage takes


@dataclass(frozen=True, eq=False)
class Shallow:
    """The parts of a plan. `placement` has the sites that the circuit ends on."""

    decoding: Decoding
    distances: np.ndarray
    placement: Placement


@dataclass(frozen=True, eq=False)
class _Start:
    """A syndrome, and what its decoder has to do."""

    compute: Circuit
    task: DecodingTask
    bits: list[Bit]
    parities: Parities


def shallow_decoder(construction: Construction) -> str | None:
    """The name of a decoder whose bits can be cleared side by side, if the program has one."""
    program, code = construction.program, construction.program.code
    is_plain = code.field.is_binary and program.negated is None and not program.fallible
    is_small = code.length <= MOST_SITES and code.error_count(program.degree) <= _MOST_ERRORS
    if not (is_plain and is_small and program.degree and code.rank < code.length):
        return None
    built_in = {decoder.name for decoder in program.decoders if decoder.spec}
    return next((name for name in METHODS if name in built_in), None)


def shallow_plans(construction: Construction, decoder: str, patches: tuple[Patch, ...]) -> list[Shallow]:
    """A few good ones, or none if the decoder is too large."""
    options = construction.options
    starts = [one for trial in range(options.scaled(Q["syn"])) if (one := _start(construction, decoder, trial))]
    if not starts:
        return []

    def first_try(trial: int) -> tuple[_Start, Patch, Network | None]:
        start, rng = starts[trial % len(starts)], options.rng("network", trial)
        patch = patches[trial // len(starts) % len(patches)]
        layout = lay_out(patch, _together(construction, start), rng)
        return start, patch, find_network(start.parities, patch, layout, rng)

    tries = run_trials(first_try, range(options.scaled(Q["starts"])))
    found = [(start, patch, network) for start, patch, network in tries if network]
    found = sorted(found, key=lambda one: one[2].price)[: options.scaled(Q["final"])]

    def finish(trial: int) -> Shallow:
        (start, patch, network), rng = found[trial], options.rng("better network", trial)
        for _ in range(options.scaled(Q["iters"])):
            network = find_network(start.parities, patch, network.layout, rng, network) or network
        return _plan(construction, _decoding(decoder, start, network), Placement(patch, network.layout, at_end=True), rng)

    return run_trials(finish, range(len(found)))


def _start(construction: Construction, decoder: str, trial: int) -> _Start | None:
    program, options, code = construction.program, construction.options, construction.program.code
    ways = syndromes_in_place(code, options.rng("syndrome", trial))
    compute, syndrome = ways[trial % len(ways)]
    error_wires = tuple(sorted(set(range(code.length)) - set(syndrome.wires)))
    task = DecodingTask(code, program.degree, syndrome, error_wires, options, trial)
    if (bits := bits_to_clear(task, decoder)) is None or sum(len(bit.angles) for bit in bits) > _MOST_ROTATIONS:
        return None
    forms = gf2.as_integers(task.forms())
    for wire in error_wires:
        forms[wire] = 0  # an error there is flagged
    parities = Parities(tuple(tuple(bit.angles) for bit in bits), error_wires, tuple(forms), gain_shares(program))
    return _Start(compute, task, bits, parities)


def _together(construction: Construction, start: _Start) -> list[tuple[int, float]]:
    """The sets of wires that should lie close, for the decoder, the syndrome and each block's ladder."""
    rotated = [(mask, 1 / len(group)) for group in start.parities.groups for mask in group]
    added = [(1 << first | 1 << second, Q["ws"]) for _, (first, second), _ in start.compute.gates()]
    blocks = construction.program.blocks if construction.program.degree > 1 else ()
    return [*rotated, *added, *((sum(1 << wire for wire in block.positions), Q["wb"]) for block in blocks)]


def _decoding(decoder: str, start: _Start, network: Network) -> Decoding:
    cnots = np.argsort(network.layout)[network.gates[:, 1:]].tolist()
    clear, syndrome = clear_side_by_side(start.task, start.bits, cnots)
    return Decoding(decoder, start.compute, clear, syndrome, Ending(syndrome.measured_wires))


def _plan(construction: Construction, decoding: Decoding, end: Placement, rng: np.random.Generator) -> Shallow:
    """Shapes the Dicke stage to where the syndrome wants its input, and keeps the shape that routes best."""
    width = construction.program.code.length

    def route(*opening: Circuit) -> Route:
        runs: Runs = cancelled_runs(lower(join([*opening, decoding.compute]), range(width), width))
        return find_route_back(runs, end, "cz", _ROUTE_WIDTH)

    # Any state will do here, so long as the router cannot take its wires for 0.
    stand_in = Builder("any state")
    stand_in.add_each(Op.RY, range(width))
    stand_in = Builder("any state")
    for wire in range(width):
        stand_in.add(Op.RY, wire, angle=1.0)
    sites = route(stand_in.build()).placement.layout
    noise = rng.random((construction.options.scaled(Q["shapes"]), width, width)) * _SHAPE_NOISE
    shapes = end.patch.distances[np.ix_(sites, sites)] + noise + noise.swapaxes(1, 2)
    return Shallow(decoding, min(shapes, key=lambda shape: route(*construction.dicke(shape)).gates), end)
