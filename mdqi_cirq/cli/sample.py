"""`mdqi sample`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from . import options
from .choices import parse_choices
from .job import VALIDATION_FAILED, Job
from .terminal import plain, show_progress

_TOP_SHOWN = 3


def sample(
    source: Annotated[str, typer.Argument(help="A folder written by --out, or a program to compile first.")],
    noisy: Annotated[bool, typer.Option("--noisy", help="Simulate the device's noise model.")] = False,
    noise_scale: Annotated[float | None, typer.Option(help="Simulate it with each error times this.")] = None,
    measured: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Score this saved cirq.Result instead.")
    ] = None,
    shots: Annotated[int, typer.Option(help="Shots to draw.")] = 1000,
    device: Annotated[
        str | None, typer.Option(help="For a program: as in compile. Default: willow_pink.")
    ] = None,
    gate: options.Gate = None,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    seed: Annotated[int, typer.Option(help="For the shots, and for compiling a program.")] = 0,
    effort: options.Effort = 1,
    textbook: options.Textbook = False,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Draw shots of a circuit, with or without noise, or score measured ones."""
    from ..sampling.arguments import check_shots, checked_source

    check_shots(shots)
    checked_source(noisy, noise_scale, None, measured)
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    job = Job(source, device, gate, choices, seed, effort, textbook, out, json)
    with show_progress() as progress:
        from ..reports.folder import report_text
        from ..sampling import draw

        result = job._loaded(progress) if job._is_saved() else job._compiled(progress)
        try:
            samples = draw.sample(
                result,
                shots,
                seed=seed,
                noisy=noisy,
                noise_scale=noise_scale,
                measured=measured,
                progress=progress,
            )
        except draw.FailsValidation as error:
            typer.echo(f"mdqi: {plain(str(error))}", err=True)
            raise typer.Exit(VALIDATION_FAILED) from None
        progress("rivals")
        report = samples.report
        if out is not None:
            progress("save")
            samples.save(out)
    print(report_text(report) if json else _summary(report, out), end="")


def _summary(report: dict[str, Any], out: Path | None) -> str:
    from ..reports import findings
    from ..reports.units import Units
    from .scores import _figures, _paragraph

    samples, units, cost = report["samples"], Units.of(report), report["resources"]
    rows = [
        (f"mean {units.name} of the accepted shots", units.figure(samples["postselected"])),
        ("mean of all shots", units.figure(samples["raw"])),
        ("share of shots accepted", samples["acceptance"]),
        ("share of the ideal gain over guessing", samples["kept_gain"]),
    ]
    said = [*findings.sample_findings(report), findings.prediction_finding(report)]
    said += [findings.noise_finding(report["noise"])] if "noise" in report else []
    best = [
        f"  {units.value(row['value']):.6g} in {row['count']:,} shots: {' '.join(map(str, row['assignment']))}"
        for row in samples["top"][:_TOP_SHOWN]
    ]
    sections = [
        [
            plain(
                f"{report['problem']['name']} on {report['device']['name']}: {cost['qubits']:,} qubits, {cost['two_qubit_gates']:,} two-qubit gates"
            )
        ],
        [plain(findings.shots_title(report)), *map(plain, _figures(rows))],
        _paragraph(plain(" ".join(said))),
        ["Best assignments", *best] * bool(best),
        [f"Saved in {plain(str(out))}"] * bool(out),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"
