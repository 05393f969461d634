"""The public functions that read, compile, predict and validate. docs/api.md shows them in use."""

from __future__ import annotations

import dataclasses
import functools
import logging
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .compiler.codes.code import too_large_for_a_circuit
from .compiler.compilation import Compilation
from .compiler.constructions.reuse import may_be_flattened
from .compiler.decoders.registry import DecoderSpec
from .compiler.ir.counts import T_PER_TOFFOLI
from .compiler.native.lower import MOST_QUBITS, too_large
from .compiler.options import DEFAULT_PRECISION, Options
from .compiler.pipeline import Pass, Progress, default_passes, run_passes, up_to
from .compiler.planning.choice import misfit
from .compiler.routing.patch import has_room, require_room
from .compiler.target import Target
from .design.result import Design
from .design.settle import design, least_qubits
from .formats.device_file import Device, find_device
from .formats.load import load as read_input
from .options import CHOICES, DEFAULT_DEVICE, STEERING, keywords_for, values_of
from .problems.amplitudes import AmplitudeSpec
from .problems.matrices import Graph
from .problems.models.objects import DimodModel
from .problems.problem import Problem, with_choices
from .report_schema import Report
from .reports.forecast import forecast, theory_section
from .reports.origin import with_origin
from .reports.report import build_report
from .reports.surface_code import surface_code_cost
from .reports.yoked_code import yoked_code_cost
from .results.prediction import Prediction
from .results.result import Result
from .rivals.comparison import compare
from .rivals.trials import with_trials
from .wording import public, word_notes, worded

if TYPE_CHECKING:
    from .validation.verdict import Validation

Source = Problem | str | os.PathLike[str] | Graph | DimodModel


@public
def load(
    path: str | os.PathLike[str] | Graph | DimodModel,
    *,
    format: str | None = None,
    weights: ArrayLike | os.PathLike[str] | None = None,
    targets: ArrayLike | os.PathLike[str] | None = None,
    seed: int = 0,
    constraints: str | None = None,
    goal: str | None = None,
    beta: float | None = None,
    delta: float | None = None,
    polynomial: ArrayLike | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    normalise: bool = False,
    circulant: int | None = None,
    part: int | str | None = None,
    penalty: float | None = None,
) -> Problem:
    """Reads a problem from a file, a graph or a dimod model.

    A file's content decides how it is read, and docs/inputs.md lists the formats. A program file is taken
    as it stands. Any other input has its repeated constraints merged, and gets an `origin`, which leads back
    to its own names and unit, and whose `notes` say what was assumed.

    Args:
        path: A file's path, "example:NAME" for a packaged example, a networkx graph for its MaxCut, or
            one of dimod's models.
        {options}

    Returns:
        A `Problem`, which for a Pauli sum is a `Hamiltonian`.

    Raises:
        InputError: If the file cannot be read, or an option does not suit its content.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> mdqi.load("example:petersen")
        <Problem 'petersen': 15 constraints on 10 variables>
    """
    problem = read_input(path, **keywords_for("load", locals()))
    word_notes(problem)
    return problem


def _word_note(record: logging.LogRecord) -> bool:
    """A file with no origin has its notes logged, as the last argument after the file's name."""
    if isinstance(record.args, tuple) and len(record.args) == 2:
        record.args = record.args[0], worded(str(record.args[1]))
    return True


logging.getLogger("mdqi_cirq").addFilter(_word_note)


@public
def compile(
    program: Source,
    device: Device = DEFAULT_DEVICE,
    *,
    degree: int | str | None = None,
    decoder: DecoderSpec | None = None,
    amplitudes: AmplitudeSpec | None = None,
    allow_failures: bool | None = None,
    gate: str | None = None,
    seed: int = 0,
    effort: int = 1,
    textbook: bool = False,
    precision: float = DEFAULT_PRECISION,
    minimise: str | None = None,
    passes: Iterable[Pass | Callable[..., Any]] | None = None,
    stop_after: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Compiles a program to a Cirq circuit for a device.

    It chooses the degree, amplitudes and decoder that the program leaves open, and builds the logical
    circuit. It then lowers that to the device's gates, routes it, and fits it to any calibration.

    Args:
        program: A `Problem`, or anything that `load` reads.
        {options}
        passes: The passes to run in place of `default_passes()`. Each is a `Pass`, a function from one
            `Compilation` to the next or, after "schedule", a `cirq.transformer`.
        stop_after: The name of the last pass to run.
        progress: A function that is called with the name of each step as it starts.

    Returns:
        A `Result`, with the `circuit` and its `report`. The circuit measures the solution under the key
        "z". Any qubits under the key "flag" must all read 0 for a shot to count.

    Raises:
        InputError: If the program or an option is unusable, or the circuit does not fit the device.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> result = mdqi.compile("example:ring6", "rainbow", degree=1)
        >>> sorted(result.circuit.all_measurement_key_names())
        ['flag', 'z']
    """
    arguments = dict(locals())
    problem = with_choices(as_problem(program, seed), **values_of(CHOICES, arguments))
    target = find_device(device, gate)
    options = Options(**values_of(STEERING, arguments))
    steps = default_passes() if passes is None else list(map(Pass.of, passes))
    if stop_after is not None:
        steps = up_to(steps, stop_after)
    # Whoever names `toffolis` gets the circuit with the fewest, or is told that no device runs it.
    done = _compiled(problem, target, options, steps, progress, may_measure=minimise == "toffolis")
    return _result(problem, *done, progress)


def _result(problem: Problem, settled: Design, state: Compilation, progress: Progress | None) -> Result:
    if progress:
        progress("report")
    report = _finished(build_report(settled, state), problem)
    return Result(settled.problem, state.target, report, state.circuit, state)


def _compiled(
    problem: Problem,
    target: Target,
    options: Options,
    steps: list[Pass],
    progress: Progress | None,
    *,
    may_measure: bool,
) -> tuple[Design, Compilation]:
    names = {step.name for step in steps}
    _refuse_early(problem, target, names, options)
    if progress:
        progress("amplitudes")
    misfits = functools.partial(misfit, target=target, options=options) if "lower" in names else None
    settled = design(problem, misfit=misfits, textbook=options.textbook)
    start = Compilation(settled.program, target, options, may_measure=may_measure)
    return settled, run_passes(start, steps, progress)


def _refuse_early(problem: Problem, target: Target, steps: set[str], options: Options) -> None:
    """The registers alone can rule a program out, before any long search."""
    if not isinstance(problem.rows, np.ndarray):
        raise too_large_for_a_circuit(problem.constraints, problem.variables)
    if "lower" not in steps and "route" not in steps:
        return
    qubits = least_qubits(problem)
    if qubits > MOST_QUBITS or not has_room(target, qubits):
        is_asked_for = options.minimise == "qubits" and qubits <= MOST_QUBITS
        by_reuse = not options.textbook and (is_asked_for or may_be_flattened(problem.make_code()))
        qubits = least_qubits(problem, by_reuse=by_reuse)
    if "route" in steps:
        require_room(target, qubits)
    if "lower" in steps and qubits > MOST_QUBITS:
        raise too_large(f"over {qubits:,} qubits")


@public
def estimate(
    program: Source,
    device: Device = DEFAULT_DEVICE,
    *,
    degree: int | str | None = None,
    decoder: DecoderSpec | None = None,
    amplitudes: AmplitudeSpec | None = None,
    allow_failures: bool | None = None,
    gate: str | None = None,
    seed: int = 0,
    effort: int = 1,
    textbook: bool = False,
    precision: float = DEFAULT_PRECISION,
    minimise: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Counts the qubits, Toffolis, rotations and T gates of the logical circuit that `compile` would lower.

    The program need not fit on the device, which only steers the choice of decoder and layout. For the
    goals "toffolis" and "qubits" the circuit may be the streamed one, which no device runs.

    Args:
        program: A `Problem`, or anything that `load` reads.
        {options}
        progress: A function that is called with the name of each step as it starts.

    Returns:
        A `Result` with no device circuit. `report["logical"]` has the counts. `report["yoked_code"]` has
        the physical qubits and hours with cultivated T states and yoked storage. `report["surface_code"]`
        has those with plain storage and distillation if Qualtran is installed, and is None otherwise.

    Raises:
        InputError: If the program or an option is unusable.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> logical = mdqi.estimate("example:ring6").report["logical"]
        >>> [stage["name"] for stage in logical["stages"]]
        ['dicke', 'phases', 'syndrome', 'decoder', 'fourier']
    """
    keywords = keywords_for("compile", locals())
    problem = with_choices(as_problem(program, seed), **values_of(CHOICES, keywords))
    result = _result(problem, *_counted(problem, keywords, progress, needs_unitary=False), progress)
    logical = result.report["logical"]
    t_gates = logical["t_count"] - T_PER_TOFFOLI * logical["toffoli"]
    counts = {"qubits": logical["qubits"], "toffoli": logical["toffoli"], "t_gates": t_gates}
    report = with_trials(result.report, result.problem) | {
        "surface_code": surface_code_cost(**counts),
        "yoked_code": yoked_code_cost(**counts, cliffords=logical["cliffords"]),
    }
    return dataclasses.replace(result, report=report)


def counted_compilation(
    problem: Problem, keywords: Mapping[str, Any], progress: Progress | None, *, needs_unitary: bool
) -> Compilation:
    """The logical circuit that `estimate` counts for these keywords, without the work of its report."""
    chosen = with_choices(problem, **values_of(CHOICES, keywords))
    return _counted(chosen, keywords, progress, needs_unitary=needs_unitary)[1]


def _counted(
    problem: Problem, keywords: Mapping[str, Any], progress: Progress | None, *, needs_unitary: bool
) -> tuple[Design, Compilation]:
    target = find_device(keywords.get("device", DEFAULT_DEVICE), keywords.get("gate"))
    options = Options(**values_of(STEERING, keywords))
    may_measure = not needs_unitary or options.minimise == "toffolis"
    if options.minimise is None and not _may_fit(problem, target):
        options = dataclasses.replace(options, minimise="toffolis")
    steps = up_to(default_passes(), "fourier")
    return _compiled(problem, target, options, steps, progress, may_measure=may_measure)


def _may_fit(problem: Problem, target: Target) -> bool:
    if not isinstance(problem.rows, np.ndarray):
        return False
    # The decoder of a Reed–Solomon code takes more qubits than reuse saves.
    by_reuse = not problem.allow_failures and problem.make_code().points is None
    return (qubits := least_qubits(problem, by_reuse=by_reuse)) <= MOST_QUBITS and has_room(target, qubits)


@public
def predict(
    program: Source,
    *,
    degree: int | str | None = None,
    decoder: DecoderSpec | None = None,
    amplitudes: AmplitudeSpec | None = None,
    allow_failures: bool | None = None,
    rivals: bool = True,
    seed: int = 0,
    progress: Progress | None = None,
) -> Prediction:
    """Predicts a program's score, beside the paper's theory and classical methods.

    It builds no circuit, so it takes programs of sizes that `compile` and `estimate` refuse.

    Args:
        program: A `Problem`, or anything that `load` reads.
        {options}
        progress: A function that is called with the name of each step as it starts.

    Returns:
        A `Prediction`, with the scores as attributes, and the rest in its `report`.

    Raises:
        InputError: If the program or an option is unusable.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> prediction = mdqi.predict("example:petersen", rivals=False)
        >>> round(prediction.expectation, 3), prediction.exact
        (11.363, True)
    """
    arguments = dict(locals())
    problem = with_choices(as_problem(program, seed), **values_of(CHOICES, arguments))
    announce, options = progress or (lambda step: None), Options(seed)
    announce("amplitudes")
    settled = design(problem, for_circuit=False)
    announce("report")
    report = forecast(settled, scores := settled.scores())
    if not problem.has_rivals:
        return Prediction.of(_finished(report, problem))
    report["theory"] = theory_section(settled, scores)
    report = with_trials(report, problem)
    if rivals:
        announce("rivals")
        report["rivals"] = compare(settled.given, report["prediction"], options, problem.origin)
    return Prediction.of(_finished(report, problem))


@public
def validate(result: Result, *, method: str = "auto") -> Validation:
    """Checks that a circuit prepares the state that its program defines, and that its report is true.

    It simulates the final circuit, and compares the outcome with the state's definition. The method "auto"
    takes the first that is quick. The result of `estimate` has no final circuit, so its decoder is sampled.

    Args:
        result: What `compile`, `estimate` or `load_result` returned.
        {options}

    Returns:
        A `Validation`, which is true if the circuit passed, and otherwise lists its `failures`.

    Raises:
        InputError: If the method cannot check this circuit, as when it needs too much memory.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> verdict = mdqi.validate(mdqi.compile("example:ring5"))
        >>> verdict.passed, verdict.method
        (True, 'qsim')
    """
    from .validation import verdict  # imports Cirq

    return verdict.validate(result, method=method)


def _finished(report: Report, problem: Problem) -> Report:
    """With the warnings worded for the caller, and the scores in the input's own unit too."""
    names = [report["device"]["name"]] if "device" in report else []
    warnings = [worded(text, names=names) for text in report["warnings"]]
    return with_origin(report | {"warnings": warnings}, problem.origin)


def as_problem(source: Source, seed: int) -> Problem:
    return source if isinstance(source, Problem) else load(source, seed=seed)
