"""What the commands that take one program, or one saved folder, do with their flags."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from ..compiler.errors import InputError, TooLarge
from ..formats.atomic import check_folder
from ..options import OPTIONS
from .flags import Flags
from .status import FAILED
from .terminal import Progress, plain, show_progress

if TYPE_CHECKING:
    from ..problems.problem import Problem
    from ..report_schema import Report
    from ..results.prediction import Prediction
    from ..results.result import Result
    from ..sampling.samples import Samples

_CIRQ_CIRCUIT = re.compile(rb'\s*\{\s*"cirq_type":\s*"(?:Frozen)?Circuit"')


@dataclass(frozen=True)
class Job:
    """One command's work on its `source`: a program, or for `validate` and `sample` also a saved folder."""

    source: str
    flags: Flags

    def __post_init__(self) -> None:
        if self.flags["out"] is not None:
            check_folder(self.flags["out"])

    @cached_property
    def problem(self) -> Problem:
        """Read once, as the source may be a pipe."""
        _refuse_an_output(self.source)
        return self.flags.load(self.source)

    def compiled(self, progress: Progress, *, logical_only: bool = False) -> Result:
        """The result of `compile` with these flags, or with `logical_only` that of `estimate`."""
        from .. import api

        if logical_only:
            return api.estimate(self.problem, **self.flags.keywords_for("estimate"), progress=progress)
        return api.compile(self.problem, **self.flags.keywords_for("compile"), progress=progress)

    def compile(self, *, logical_only: bool = False) -> None:
        with show_progress() as progress:
            from .summary import summary

            result = self.compiled(progress, logical_only=logical_only)
            if "noise" in result.report:
                from ..sampling.noisy_prediction import with_noisy_prediction

                result = with_noisy_prediction(result, progress)
            self._save(result, progress)
        self._print(result.report, lambda: summary(result))

    def predict(self) -> None:
        with show_progress() as progress:
            from ..api import predict
            from .summary import prediction_summary

            prediction = predict(self.problem, **self.flags.keywords_for("predict"), progress=progress)
            self._save(prediction, progress)
        self._print(prediction.report, lambda: prediction_summary(prediction.report))

    def run(self) -> None:
        with show_progress() as progress:
            from ..sampling.run import run

            done = run(self.problem, **self.flags.keywords_for("run"), progress=progress)
            if done:
                self._save(done.result, progress)
        self._conclude(done.result, passed=done.validation.passed)

    def validate(self) -> None:
        method = self.flags["method"]
        is_saved = self._is_saved()
        with show_progress() as progress:
            from ..sampling.draw import with_validation
            from ..validation.verdict import check_method, validate

            check_method(method)
            result = self._loaded(progress) if is_saved else self._as_far_as_needed(method, progress)
            progress("validate")
            validation = validate(result, method=method)
            result = with_validation(result, validation)
            if validation:
                self._save(result, progress)
        self._conclude(result, passed=validation.passed)

    def sample(self) -> None:
        from ..sampling.arguments import check_shots, check_simulator, checked_source

        flags = self.flags
        check_shots(flags["shots"])
        scale = checked_source(flags["noisy"], flags["noise_scale"], None, flags["measured"])
        check_simulator(flags["simulator"], scale)
        with show_progress() as progress:
            from ..sampling.draw import FailsValidation, sample
            from .summary import samples_summary

            result = self._loaded(progress, free=("seed",)) if self._is_saved() else self.compiled(progress)
            try:
                samples = sample(result, **flags.keywords_for("sample"), progress=progress)
            except FailsValidation as error:
                typer.echo(f"mdqi: {plain(str(error))}", err=True)
                raise typer.Exit(FAILED) from None
            progress("rivals")
            report = samples.report
            self._save(samples, progress)
        self._print(report, lambda: samples_summary(report))

    def _is_saved(self) -> bool:
        """A folder, or a file beside a report that is not itself a program."""
        path = Path(self.source)
        if path.suffix == ".qasm":
            raise InputError(
                self.source, "QASM is written but never read", "Validate its folder, for circuit.json"
            )
        if path.name in ("circuit.json", "report.json") or os.path.isdir(path):
            return True
        if not os.path.isfile(path) or not os.path.isfile(path.with_name("report.json")):
            return False
        from ..formats.text import open_bytes, text_pieces

        with open_bytes(path) as stream:
            return any('"cirq_type"' in piece for piece in text_pieces(stream, None, 2**20))

    def _loaded(self, progress: Progress, free: tuple[str, ...] = ()) -> Result:
        """Flags that steer a compilation must agree with the saved one, but for those that are `free`."""
        from ..results.result import load_result

        progress("read")
        result = load_result(self.source)
        stored = {"device": result.device.name, "gate": result.device.gate, "degree": result.problem.degree}
        for name, value in (self.flags.keywords_for("compile") | self.flags.keywords_for("load")).items():
            if value != stored.get(name, OPTIONS[name].default) and name not in free:
                cause = "a saved circuit is used as it was compiled"
                raise InputError(OPTIONS[name].flag, cause, "Leave this flag out")
        return result

    def _as_far_as_needed(self, method: str, progress: Progress) -> Result:
        """A circuit that could not be simulated anyway need not fit the device, as it is only sampled."""
        from ..compiler.native.lower import MOST_GATES
        from ..validation.verdict import can_simulate

        if method == "sampled":
            return self.compiled(progress, logical_only=True)
        try:
            return self.compiled(progress)
        except TooLarge as error:
            if method == "auto":
                result = self.compiled(progress, logical_only=True)
                flattens = result.report["logical"]["two_qubit_gates"] <= MOST_GATES
                is_streamed = result.compilation is not None and result.compilation.logical.bits
                if is_streamed or not flattens or not can_simulate(result):
                    return result
            raise TooLarge(
                error.place, error.cause, f"{error.remedy}. --method sampled checks the logical circuit"
            ) from None

    def _save(self, made: Result | Prediction | Samples, progress: Progress) -> None:
        if self.flags["out"] is not None:
            progress("save")
            made.save(self.flags["out"])

    def _conclude(self, result: Result, *, passed: bool) -> None:
        """Only a circuit that passed was saved, so a failure leaves earlier results as they are."""
        from .summary import summary

        self._print(result.report, lambda: summary(result), saved=passed)
        if not passed:
            raise typer.Exit(FAILED)

    def _print(self, report: Report, summary: Callable[[], str], *, saved: bool = True) -> None:
        from ..results.folder import report_text

        if self.flags["json"]:
            print(report_text(report), end="")
        elif saved and self.flags["out"] is not None:
            print(f"{summary()}\n\nSaved in {plain(str(self.flags['out']))}")
        else:
            print(summary())


def _refuse_an_output(source: str) -> None:
    """Read as a program, what a command wrote would get an error that misleads."""
    remedy = "Give the program that it was made from"
    if os.path.isfile(os.path.join(source, "report.json")):
        cause = "this is a saved folder, which only `mdqi validate` and `mdqi sample` take"
        raise InputError(source, cause, remedy)
    if os.path.isfile(source):  # a pipe can be read only once
        with contextlib.suppress(OSError), open(source, "rb") as file:
            if _CIRQ_CIRCUIT.match(file.read(256)):
                raise InputError(source, "this is a Cirq circuit, and not a program", remedy)
