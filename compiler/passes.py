"""The built-in passes. The first line of each docstring is what a printed pipeline shows."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from .compilation import Compilation
from .errors import InputError, TooLarge
from .ir.counts import cz_count
from .native import lower as lowering
from .native.cancel import cancel
from .native.networks import shorten_networks
from .native.resynthesis import resynthesise
from .native.timing import as_late_as_possible
from .noise.fitting import fit
from .noise.harm import Stakes
from .noise.outliers import sound_part
from .planning.choice import make_plan
from .planning.shallow.choice import least_noisy_plan
from .routing.patch import coupling_matrix, require_room
from .routing.router import route_circuit
from .routing.weighing import is_worth_weighing, layer_price

Value = TypeVar("Value")


def plan(state: Compilation) -> Compilation:
    """Search decoders, syndrome bases and layouts for the cheapest on this device."""
    usual = make_plan(state.program, state.target, state.options, may_measure=state.may_measure)
    chosen = least_noisy_plan(usual, state.target)
    return replace(state, plan=chosen, options=chosen.construction.options)  # whose goal is settled


def dicke(state: Compilation) -> Compilation:
    """Prepare the blocks' weights jointly, and spread each into a Dicke state."""
    return _with_stage(state, "dicke")


def phases(state: Compilation) -> Compilation:
    """Give each error the sign, or over F_p the values, that the targets ask for."""
    return _with_stage(state, "phases")


def syndrome(state: Compilation) -> Compilation:
    """Compute the error's syndrome."""
    return _with_stage(state, "syndrome")


def decoder(state: Compilation) -> Compilation:
    """Clear the error from its syndrome."""
    state.require_plan().construction.check(state.require_plan().decoding)
    return _with_stage(state, "decoder")


def fourier(state: Compilation) -> Compilation:
    """Turn syndromes into assignments with inverse Fourier transforms, or into a Hamiltonian's state."""
    return _with_stage(state, "fourier")


def lower(state: Compilation) -> Compilation:
    """Flatten the hierarchy into CZs and one-qubit gates."""
    if state.logical.bits:
        cause = "the circuit with the fewest Toffolis measures as it goes, and needs a fault-tolerant machine"
        raise TooLarge("minimise", cause, "Count its gates with `mdqi estimate`, or use --minimise gates")
    if (size := cz_count(state.logical)) > lowering.MOST_GATES:
        raise lowering.too_large(f"{state.logical.width:,} logical qubits and {size:,} two-qubit gates")
    chosen = state.require_plan()
    flat = lowering.lower(state.logical, chosen.decoding.solution, chosen.construction.error_wires)
    try:
        require_room(state.target, flat.width)
    except TooLarge as error:
        raise TooLarge(error.place, error.cause, error.remedy + _fewer_qubits_hint(state)) from None
    return replace(state, flat=flat.with_origins(lowering.stage_origins(state.stages)))


def optimise(state: Compilation) -> Compilation:
    """Cancel CZs, and rebuild each two-qubit block that needs fewer."""
    return replace(state, flat=resynthesise(cancel(_made(state.flat, "lower")), "cz"))


def route(state: Compilation) -> Compilation:
    """Place the qubits on the device, and move them so that every gate is on a coupler."""
    if state.target.qubits is None:
        return state
    hint, flat = state.require_plan().placement, _made(state.flat, "lower")
    # The router reuses a finished flag as a qubit in 0, which after a failed decoding it is not.
    given, stakes = (flat.without_flags(), None) if state.program.fallible else (flat, _stakes(state))
    routed, sites = route_circuit(given, state.target, state.options, hint, stakes)
    solution, doubtful = routed.solution[: len(flat.solution)], routed.solution[len(flat.solution) :]
    routed = replace(routed, solution=solution, flags=tuple(sorted(routed.flags + doubtful)))
    return replace(state, flat=routed, sites=sites)


def networks(state: Compilation) -> Compilation:
    """Synthesise the CNOT networks, swaps included, again for the couplers that they lie on."""
    flat = _made(state.flat, "lower")
    if state.sites is None:
        coupled = np.ones((flat.width, flat.width), bool)
    elif state.target.gate == "cz":
        coupled = coupling_matrix(state.target, state.sites)
        if is_worth_weighing(state.target, flat.two_qubit_gates, state.options):
            coupled &= coupling_matrix(sound_part(state.target), state.sites)
            first, second = flat.qubits[flat.kinds > 0].T
            coupled[first, second] = coupled[second, first] = True
    else:
        return state  # with the other gates a swap merges for free, and fewer CNOTs are not fewer gates
    price = layer_price(state.target, flat.width, state.options)
    return replace(state, flat=shorten_networks(flat, coupled, state.options, price))


def native(state: Compilation) -> Compilation:
    """Rebuild each two-qubit block from the fewest of the device's own gates."""
    return replace(state, flat=resynthesise(_made(state.flat, "lower"), state.target.gate))


def calibrate(state: Compilation) -> Compilation:
    """Move the circuit to the qubits where it loses least, time it, and cancel known coherent errors."""
    if (calibration := state.target.calibration) is None:
        return state
    fitted = fit(
        _made(state.flat, "lower"), _made(state.sites, "route"), calibration, state.options, _stakes(state)
    )
    return replace(
        state, flat=fitted.timed.circuit, sites=fitted.sites, timed=fitted.timed, noise=fitted.noise
    )


def schedule(state: Compilation) -> Compilation:
    """Lay the gates out in moments, measure, and build the Cirq circuit."""
    from .native.schedule import to_cirq  # imports Cirq

    sites = None if state.target.qubits is None else _made(state.sites, "route")
    ending, flat = state.require_plan().decoding.ending, _made(state.flat, "lower")
    if (timed := state.timed) is None or timed.circuit is not flat:
        state = replace(state, timed=(timed := as_late_as_possible(flat)), noise=None)
    return replace(state, circuit=to_cirq(timed, sites, len(ending.environment)))


def _stakes(state: Compilation) -> Stakes | None:
    """None where nothing would be weighed by them."""
    is_weighed = state.target.calibration is not None and state.options.minimise == "noise"
    return state.require_plan().stakes if is_weighed else None


def _fewer_qubits_hint(state: Compilation) -> str:
    if failing := state.program.fallible:
        return f". This is {failing.name} at degree {state.program.degree}, and a lower --degree needs less"
    others = {decoder.name for decoder in state.program.decoders} - {state.require_plan().decoding.decoder}
    return ". --decoder lookup may need fewer qubits, for more gates" if "lookup" in others else ""


def _with_stage(state: Compilation, name: str) -> Compilation:
    plan = state.require_plan()
    return replace(
        state, stages=(*state.stages, *plan.construction.stage(name, plan.decoding, plan.distances))
    )


def _made(value: Value | None, maker: str) -> Value:
    if value is None:
        raise InputError("passes", f"a pass needs the result of {maker!r}", f"Put {maker!r} before it")
    return value
