"""`mdqi sample`."""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .choices import parse_choices
from .job import Job
from .reading import NO_FLAGS, ReaderFlags, with_reader_flags


@with_reader_flags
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
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Draw shots of a circuit, with or without noise, or score measured ones."""
    from ..sampling.arguments import check_shots, checked_source

    check_shots(shots)
    checked_source(noisy, noise_scale, None, measured)
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    job = Job(source, device, gate, choices, seed, effort, textbook, out, json, reader=reader)
    job.sample(shots, noisy=noisy, noise_scale=noise_scale, measured=measured)
