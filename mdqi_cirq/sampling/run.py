"""Compiles, validates and samples in one call, as `mdqi run` does."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace

from .. import api
from ..compiler.decoders.registry import DecoderSpec
from ..compiler.pipeline import Progress
from ..formats.device_file import Device
from ..options import DEFAULT_DEVICE, DEFAULT_SHOTS, keywords_for
from ..problems.amplitudes import AmplitudeSpec
from ..report_schema import Report
from ..reports.kinds import kind_of
from ..results.result import Result
from ..validation.verdict import Validation, check_method, examine
from ..wording import public
from .arguments import check_shots
from .draw import noise_free, noise_free_if_quick, with_validation
from .noisy_prediction import with_noisy_prediction
from .samples import Samples, with_rivals


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `run` returns. It is true if the circuit passed validation.

    Attributes:
        result: The compiled circuit, with the whole report.
        validation: The verdict on the circuit.
        samples: The noise-free shots. None if validation failed or the state is too large to simulate, and
            for a Hamiltonian, whose answer is a state and not a shot.
    """

    result: Result
    validation: Validation
    samples: Samples | None

    def __bool__(self) -> bool:
        return self.validation.passed

    def __repr__(self) -> str:
        verdict = "passed" if self.validation else "FAILED"
        shots = "no" if self.samples is None else len(self.samples.values)
        return f"<Run of {self.result.problem.name!r} on {self.result.device.name}: {verdict}, {shots} shots>"

    @property
    def report(self) -> Report:
        """The report that `mdqi run` writes: the compilation's, with the verdict, shots and rivals."""
        return self.result.report

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the circuit and the report into `folder`. `samples.save` writes each shot too."""
        self.result.save(folder)

    def _repr_html_(self) -> str:
        return self.result._repr_html_()


@public
def run(
    program: api.Source,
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
    minimise: str | None = None,
    method: str = "auto",
    shots: int = DEFAULT_SHOTS,
    progress: Progress | None = None,
) -> Run:
    """Compiles a program, validates the circuit, and draws noise-free shots of it.

    The shots come from the state that validation simulated, and the report sets their scores beside those
    of classical methods. A circuit that fails validation raises nothing: the `Run` is then false.

    Args:
        program: A `Problem`, or anything that `load` reads.
        {options}
        progress: A function that is called with the name of each step as it starts.

    Returns:
        A `Run`, with the `result`, its `validation`, the `samples` and the whole `report`.

    Raises:
        InputError: If the program or an option is unusable, or the circuit does not fit the device.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> done = mdqi.run("example:ring6", shots=100)
        >>> done.validation.passed, done.samples.assignments.shape
        (True, (100, 6))
    """
    options = keywords_for("compile", locals())
    check_method(method)
    check_shots(shots)
    announce = progress or (lambda step: None)
    result = api.compile(program, **options, progress=progress)
    announce("validate")
    validation, outcome = examine(result, method)
    result = with_validation(result, validation)
    if validation:
        result = with_noisy_prediction(result, progress)
    if not validation or not kind_of(result.report).seeks_assignment:
        return Run(result, validation, None)
    announce("sample")
    if outcome is None:
        samples = noise_free_if_quick(result, validation, shots, seed, announce)
    else:
        samples = noise_free(result, validation, outcome, shots, seed, announce)
    announce("rivals")
    report = with_rivals(result, seed) if samples is None else samples.report
    return Run(replace(result, report=report), validation, samples)
