"""`mdqi export`: writes the logical circuit for another tool."""

from __future__ import annotations

import json
import os
import shutil
from pathlib import Path
from typing import Annotated

import typer

from ..compiler.errors import InputError, TooLarge
from ..formats.atomic import check_folder, write_files
from .flags import Flags, Program, with_flags
from .job import Job
from .terminal import plain, show_progress


@with_flags("estimate")
def export(
    program: Program,
    to: Annotated[
        str, typer.Option(metavar="cirq|qasm|kickmix", help="Cirq's JSON, OpenQASM 2, or kickmix.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")],
    flags: Flags,
    stage: Annotated[
        str | None, typer.Option(metavar="NAME", help="One stage, such as decoder, in place of the whole.")
    ] = None,
) -> None:
    """Write the logical circuit that `mdqi estimate` counts, with its subcircuits kept as they are."""
    with show_progress() as progress:
        from ..api import counted_compilation
        from ..logical.export import as_streamed, format_named
        from ..logical.outline import outline_of

        chosen = format_named(to)
        _check_destination(out, program)
        keywords = flags.keywords_for("estimate")
        keywords["minimise"] = keywords.get("minimise") or chosen.goal
        problem = Job(program, flags).problem
        compilation = counted_compilation(problem, keywords, progress, needs_unitary=chosen.is_unitary)
        if chosen.repays_signs and stage == "decoder" and keywords["minimise"] == chosen.goal:
            compilation = as_streamed(compilation)
        try:
            outline = outline_of(compilation, stage)
        except InputError as error:  # an estimate has every stage, so it is the name that is wrong
            raise InputError("--stage", error.cause, error.remedy) from None
        _require_room(out, *chosen.needs(outline))
        progress("save")
        write_files(out.parent, {out.name: chosen.text(outline)})
    if flags["json"]:
        print(json.dumps({"file": str(out), "to": to, "stage": stage, "bytes": out.stat().st_size}))
    else:
        print(f"Saved in {plain(str(out))}")


def _check_destination(out: Path, program: str) -> None:
    check_folder(out.parent)
    if os.path.isdir(out):
        raise InputError(str(out), "this is a folder", "Name a file")
    if os.path.exists(out) and os.path.exists(program) and os.path.samefile(out, program):
        raise InputError(str(out), "this is the input itself", "Write to another file")


def _require_room(out: Path, disk: int, memory: int) -> None:
    from ..validation.memory import available_memory

    existing = next(folder for folder in out.absolute().parents if folder.exists())
    limits = {"disk space": (disk, shutil.disk_usage(existing).free), "memory": (memory, available_memory())}
    for resource, (needed, free) in limits.items():
        if needed > free:
            cause = (
                f"the export may need {needed / 1e6:,.1f} MB of {resource}, and {free / 1e6:,.1f} MB is free"
            )
            raise TooLarge(str(out), cause, "Export one --stage, or use --to qasm, which is the smallest")
