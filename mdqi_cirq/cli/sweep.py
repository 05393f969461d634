"""`mdqi sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..options import OPTIONS, READING, values_of
from .flags import Flags, with_flags
from .status import FAILED, UNFORESEEN
from .terminal import plain, show_progress, table

if TYPE_CHECKING:
    from ..sweeps.run import Sweep

_MOST_SHOWN = 60
_SHOWN = {
    **{key: key for key in ("program", "device", "degree", "decoder", "amplitudes", "seed")},
    **{"noise_scale": "noise", "two_qubit_gates": "gates", "fidelity": "fidelity", "expectation": "ideal"},
    **{"mean": "sampled", "kept_gain": "gain kept", "feasible": "feasible", "status": "status"},
}


@with_flags("sweep")
def sweep(
    programs: Annotated[list[str], typer.Argument(help="Files, or example:NAME.")],
    flags: Flags,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Results go here, and a rerun resumes.")] = Path(
        "sweep"
    ),
) -> None:
    """Compile, validate and sample every combination, into one table.

    --degree and --seed also take a range, such as 1-3. Shots are drawn only with --noisy or --noise-scale.
    """
    given = flags.keywords_for("sweep")
    keywords = {
        OPTIONS[name].keyword_in("sweep"): value for name, value in given.items() if value is not None
    }
    if flags["noisy"]:
        keywords.setdefault("noise_scales", 1.0)
    with show_progress() as progress:
        from ..sweeps import run, store, tasks

        files = [tasks.File(path, values_of(READING, flags.given)) for path in programs]
        done = run.sweep(files, out, **keywords, progress=progress)
    print(store.table_json(done.rows) if flags["json"] else _summary(done, out), end="")
    if done.failed:
        raise typer.Exit(UNFORESEEN if done.crashed else FAILED)


def _summary(done: "Sweep", out: Path) -> str:
    from ..reports.sweep_rows import failure_lines

    rows, failed, reused = done.rows, done.failed, done.reused
    shown = {key: title for key, title in _SHOWN.items() if any(row[key] is not None for row in rows)}
    lines = table([list(shown.values()), *([_cell(row[key]) for key in shown] for row in rows[:_MOST_SHOWN])])
    if len(rows) > _MOST_SHOWN:
        lines.append(f"  and {len(rows) - _MOST_SHOWN:,} more")
    lines += [plain(f"Failed: {line}") for line in failure_lines(rows)[:_MOST_SHOWN]]
    counts = f"{len(rows) - len(failed):,} of {len(rows):,} tasks are done"
    if reused:
        counts += f", {reused:,} from an earlier run"
    return "\n".join(
        [*lines, "", f"{counts}. Saved in {plain(str(out))}: sweep.csv, sweep.json, sweep.html", ""]
    )


def _cell(value: Any) -> str:
    return "-" if value is None else f"{value:.4g}" if isinstance(value, float) else plain(str(value))
