"""Gets shots of a compiled circuit from wherever the user says."""

from __future__ import annotations

import textwrap
from dataclasses import replace
from typing import Any, cast

import cirq
import numpy as np

from ..compiler.errors import InputError
from ..compiler.options import Options
from ..compiler.pipeline import Progress
from ..formats.shots_file import Bits, read_shots
from ..options import DEFAULT_SHOTS
from ..problems.hamiltonian import Hamiltonian
from ..report_schema import InOrder, SamplesSection, ShotSource
from ..reports.kinds import kind_of
from ..results.result import Result, require_result
from ..validation.outcome import Outcome
from ..validation.verdict import Validation, examine
from ..wording import public
from .arguments import check_shots, check_simulator, checked_source
from .calibrated import with_stock_gates
from .countdown import Countdown
from .energy import InSetting, energy_section, in_setting
from .samples import Samples
from .shots import Shots, ideal_shots, read_bits, shuffled
from .simulators import simulation
from .sparse.sampler import SparseCircuit, SparseSampler, TooDense
from .statistics import statistics

_FEW_TERMS, _QUICK = 2**14, 10**10  # for shots that nobody asked for; the second is shots times their work
_LONGEST_REASON = 300  # characters of a sampler's own message, which may hold the whole circuit


class FailsValidation(InputError):
    """A circuit that is not what its report promises, so that its shots would mislead."""


@public
def sample(
    result: Result,
    shots: int = DEFAULT_SHOTS,
    *,
    seed: int = 0,
    noisy: bool = False,
    noise_scale: float | None = None,
    simulator: str = "auto",
    sampler: cirq.Sampler | None = None,
    measured: Any = None,
    progress: Progress | None = None,
) -> Samples:
    """Validates a circuit, and draws shots of it or scores measured ones.

    By default the shots are free of noise, and all accepted. Noise, a sampler and measured shots exclude
    one another. With any of them, a circuit that is too large to validate is sampled all the same.

    For a Hamiltonian, as many shots again are drawn in each other measurement setting that its terms need.
    `summary()["energy"]` has the energy from all of them.

    Args:
        result: What `compile` or `load_result` returned.
        {options}
        sampler: A `cirq.Sampler` to run the circuit on, such as a processor's.
        progress: A function that is called with the name of each step as it starts.

    Returns:
        `Samples`, with the accepted `assignments`, their `values` and the `best` of them.

    Raises:
        InputError: If the result has no circuit, fails validation, or cannot be simulated as asked.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> samples = mdqi.sample(mdqi.compile("example:ring6"), 200)
        >>> samples.assignments.shape, float(samples.values.max())
        ((200, 6), 12.0)
    """
    check_shots(shots)
    scale = checked_source(noisy, noise_scale, sampler, measured)
    check_simulator(simulator, scale)
    announce, rng = progress or (lambda step: None), Options(seed).rng("sample")
    require_result(result)
    circuit = result.require_circuit()
    simulate = simulation(circuit, result.device, scale, simulator, shots) if scale else None
    bits = None if measured is None else read_shots(measured, circuit)
    announce("validate")
    validation, outcome = _validated(result, must_validate=not scale and sampler is None and bits is None)
    announce("sample")
    source: ShotSource = {"source": "measured"}
    if sampler is not None:
        source = {"source": "sampler", "sampler": type(sampler).__name__}
        bits = _from_sampler(sampler, result, int(shots), rng)
        if isinstance(sampler, SparseSampler) and sampler.approximation:
            source["approximation"] = sampler.approximation
    elif scale or (scale == 0 and outcome and outcome.flag_probability < 1 - 1e-6):
        simulate = simulate or simulation(circuit, result.device, 0, simulator, shots)
        bits, how = simulate(int(shots), rng, Countdown(shots, announce))
        source = {"source": "noisy", "noise_scale": scale, **how}
    if bits is None and outcome is None:
        return _from_gates(result, validation, SparseCircuit.of(circuit, None, 0), shots, seed, announce)
    if bits is None:
        assert outcome is not None
        return noise_free(result, validation, outcome, shots, seed, announce)

    def again(setting: str) -> Bits:
        turned = in_setting(circuit, setting)
        if sampler is not None:
            return _from_sampler(sampler, replace(result, circuit=turned), int(shots), rng)
        run = simulation(turned, result.device, scale or 0, simulator, shots)
        return run(int(shots), rng, Countdown(shots, announce))[0]

    scored = read_bits(result, bits, Options(seed).rng("read"))  # as when they are read from a file
    others = again if measured is None else None
    return _samples(result, validation, outcome, scored, source | {"seed": int(seed)}, others)


def noise_free(
    result: Result,
    validation: Validation | None,
    outcome: Outcome,
    shots: int,
    seed: int,
    announce: Progress = lambda step: None,
) -> Samples:
    """Accepted shots of the state that validation found."""
    rng, measure = Options(seed).rng("sample"), outcome.measure
    drawn = ideal_shots(result, outcome, shots, rng, Countdown(shots, announce))
    others = None if measure is None else lambda setting: {"z": measure(setting, shots, rng)}
    return _samples(result, validation, outcome, drawn, {"source": "ideal", "seed": int(seed)}, others)


def noise_free_if_quick(
    result: Result, validation: Validation, shots: int, seed: int, announce: Progress
) -> Samples | None:
    """Accepted shots of a circuit whose validation held no state."""
    try:
        sparse = SparseCircuit.of(result.require_circuit(), None, 0, _FEW_TERMS)
    except TooDense:
        return None
    if shots * sparse.work > _QUICK:
        return None
    samples = _from_gates(result, validation, sparse, shots, seed, announce)
    return samples if len(samples.values) == shots else None


def _from_gates(
    result: Result,
    validation: Validation | None,
    sparse: SparseCircuit,
    shots: int,
    seed: int,
    announce: Progress,
) -> Samples:
    """Qubits are measured as they finish, so a shot needs few terms even if the whole state has too many.

    Shots that a failing decoder loses are kept, as under a noise scale of 0.
    """
    bits, approximation = sparse.run(int(shots), Options(seed).rng("sample"), Countdown(shots, announce))
    scored = read_bits(result, bits, Options(seed).rng("read"))
    source: ShotSource = (
        {"source": "ideal"} if scored.accepted.all() else {"source": "noisy", "noise_scale": 0.0}
    )
    if approximation["cut"]:
        source["approximation"] = approximation

    def again(setting: str) -> Bits:
        turned = SparseCircuit.of(in_setting(result.require_circuit(), setting), None, 0)
        return turned.run(int(shots), Options(seed).rng(setting), Countdown(shots, announce))[0]

    source |= {"simulator": "sparse", "seed": int(seed)}
    return _samples(result, validation, None, scored, source, again)


def _from_sampler(sampler: cirq.Sampler, result: Result, shots: int, rng: np.random.Generator) -> Bits:
    """A processor's shots keep their order, which shows any drift. A simulator's order means nothing."""
    circuit = result.require_circuit()
    runnable = with_stock_gates(circuit, result.device.gate)
    try:
        run = sampler.run(runnable, repetitions=shots)
    except Exception as error:  # samplers share no class of error
        reason = textwrap.shorten(f"{type(error).__name__}: {error}", _LONGEST_REASON, placeholder="...")
        cause = f"the {type(sampler).__name__} did not run the circuit ({reason.removesuffix('.')})"
        remedy = "Compile for the sampler's own device, within its limits on moments and shots"
        raise InputError("sampler", cause, remedy) from error
    bits = read_shots(run, circuit, "sampler")
    return shuffled(bits, rng) if isinstance(sampler, cirq.SimulatesSamples) else bits


def _validated(result: Result, *, must_validate: bool) -> tuple[Validation | None, Outcome | None]:
    """A processor may run a circuit that no simulator can check."""
    try:
        validation, outcome = examine(result, "auto")
    except InputError:
        if must_validate:
            raise
        return None, None
    if not validation:
        raise FailsValidation("result", f"it fails validation: {validation.failures[-1]}", "Compile it again")
    return validation, outcome


def _samples(
    result: Result,
    validation: Validation | None,
    outcome: Outcome | None,
    shots: Shots,
    source: ShotSource,
    others: InSetting | None,
) -> Samples:
    """`others` gives a Hamiltonian's shots in its other measurement settings."""
    rng = Options(source["seed"]).rng("histogram")
    section: SamplesSection[InOrder] = {
        **source,
        **statistics(result, shots, outcome, rng, only_accepted=source["source"] == "ideal"),
        "validated_by": None if validation is None else validation.method,
    }
    if not kind_of(result.report).seeks_assignment:
        section["energy"] = energy_section(cast(Hamiltonian, result.problem), shots.bits, others)
    if validation is not None:
        result = with_validation(result, validation)
    return Samples(replace(result, report=result.report | {"samples": section}), shots)


def with_validation(result: Result, validation: Validation) -> Result:
    """The same result, with the verdict in its report."""
    return replace(result, report=result.report | {"validation": validation.plain()})
