"""The functions that a script calls. docs/api.md shows them in use."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Iterable
from typing import Any

from .compiler.arithmetic.field import symbol_width
from .compiler.compilation import Compilation
from .compiler.decoders.registry import DecoderSpec
from .compiler.errors import InputError
from .compiler.ir.counts import T_PER_TOFFOLI
from .compiler.native.lower import MOST_QUBITS, too_large
from .compiler.options import DEFAULT_PRECISION, Options
from .compiler.pipeline import Pass, Progress, default_passes, run_passes, up_to
from .compiler.routing.patch import require_room
from .compiler.target import Target
from .formats.device_file import Device, find_device
from .formats.program_file import load
from .problems.problem import Problem
from .reports.report import build_report
from .reports.result import Result
from .reports.surface_code import surface_code_cost
from .theory.prediction import Prediction, predict_program
from .theory.program import make_program

Source = Problem | str | os.PathLike[str]

DEFAULT_DEVICE = "willow_pink"


def compile(
    program: Source,
    device: Device = DEFAULT_DEVICE,
    *,
    degree: int | None = None,
    decoder: DecoderSpec | None = None,
    gate: str | None = None,
    seed: int = 0,
    effort: int = 1,
    textbook: bool = False,
    precision: float = DEFAULT_PRECISION,
    passes: Iterable[Pass | Callable[..., Any]] | None = None,
    stop_after: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Compiles a problem, or a program file, to a Cirq circuit for the device.

    `degree` and `decoder` override the program's own, and `gate` the device's. `passes` replaces
    `default_passes()`. `progress` is called with the name of each step as it starts.
    """
    problem, target = _problem(program, degree, decoder), find_device(device, gate)
    options = Options(seed, effort, textbook, precision)
    steps = default_passes() if passes is None else list(map(Pass.of, passes))
    if stop_after is not None:
        steps = up_to(steps, stop_after)
    _refuse_early(problem, target, {step.name for step in steps})
    if progress:
        progress("amplitudes")
    state = run_passes(Compilation(make_program(problem), target, options), steps, progress)
    if progress:
        progress("report")
    problem = dataclasses.replace(problem, degree=state.program.degree)
    return Result(problem, target, build_report(problem, state), state.circuit, state)


def _refuse_early(problem: Problem, target: Target, steps: set[str]) -> None:
    """The error register alone can rule a program out, before any long search."""
    qubits = problem.constraints * symbol_width(problem.p)
    if "route" in steps:
        require_room(target, qubits)
    if "lower" in steps and qubits > MOST_QUBITS:
        raise too_large(f"over {qubits:,} qubits")


def estimate(
    program: Source,
    device: Device = DEFAULT_DEVICE,
    *,
    degree: int | None = None,
    decoder: DecoderSpec | None = None,
    gate: str | None = None,
    seed: int = 0,
    effort: int = 1,
    textbook: bool = False,
    precision: float = DEFAULT_PRECISION,
    progress: Progress | None = None,
) -> Result:
    """Counts the logical circuit that `compile` would lower, into `report["logical"]`.

    The program need not fit on the device. `precision` is the error that the synthesis of all rotations
    together may add, which sets the T count. With Qualtran installed, `report["surface_code"]` has the
    physical costs. Without it that is None, and Cirq is not imported.
    """
    result = compile(
        program,
        device,
        degree=degree,
        decoder=decoder,
        gate=gate,
        seed=seed,
        effort=effort,
        textbook=textbook,
        precision=precision,
        stop_after="fourier",
        progress=progress,
    )
    qubits, toffoli, t_count = (result.report["logical"][key] for key in ("qubits", "toffoli", "t_count"))
    cost = surface_code_cost(qubits=qubits, toffoli=toffoli, t_gates=t_count - T_PER_TOFFOLI * toffoli)
    return dataclasses.replace(result, report=result.report | {"surface_code": cost})


def predict(program: Source, *, degree: int | None = None, decoder: DecoderSpec | None = None) -> Prediction:
    """The expected objective of the program's state, beside guessing and univariate DQI."""
    return predict_program(make_program(_problem(program, degree, decoder)))


def _problem(source: Source, degree: int | None, decoder: DecoderSpec | None) -> Problem:
    if not isinstance(source, Problem | str | os.PathLike):
        raise InputError("program", f"found a {type(source).__name__}", "Give a Problem or a file's path")
    problem = source if isinstance(source, Problem) else load(source)
    return dataclasses.replace(
        problem,
        degree=problem.degree if degree is None else degree,
        decoder=problem.decoder if decoder is None else decoder,
    )
