"""sweep.html: a plot for each thing that was varied, and the table."""

from collections.abc import Sequence

from ..reports.sweep_rows import AXES, Row, failure_lines, labels
from . import plots
from .render import render

_SCORE_IGNORES = ("noise_scale", "seed", "device")
# Title, the two columns, the second's name, and the columns that it does not depend on.
_LINES = (
    ("The gain that survives noise", "noise_scale", "kept_gain", "share of the ideal gain", ()),
    ("The shots that are feasible", "noise_scale", "feasible", "share of the accepted shots", ()),
    ("Score by degree", "degree", "expectation", "score without noise", _SCORE_IGNORES),
    ("Cost by degree", "degree", "two_qubit_gates", "two-qubit gates", ("noise_scale",)),
)
_COLUMNS = {
    **{key: key.replace("_", " ") for key in AXES},
    "status": "status",
    "qubits": "qubits",
    "two_qubit_gates": "two-qubit gates",
    "fidelity": "estimated fidelity",
    "expectation": "ideal score",
    "mean": "accepted mean",
    "acceptance": "acceptance",
    "kept_gain": "gain kept",
    "feasible": "feasible share",
    "feasible_best": "best feasible",
}
_MOST_SERIES = 24
# A share of a near-zero ideal gain can have any size, and one such point would flatten all the others.
_PLOTTED_GAINS = (-1, 2)


def sweep_page(rows: Sequence[Row], *, whole: bool = True) -> str:
    done = [row for row in rows if row["status"] == "ok"]
    drawn, sizes = {}, [0]
    off_scale = list(filter(_is_off_scale, done))
    plotted = [row | {"kept_gain": None} if _is_off_scale(row) else row for row in done]
    for title, across, up, name, same_for in _LINES:
        series = _series(plotted, across, up, same_for)
        if series and (across == "noise_scale" or any(len(points) > 1 for points in series.values())):
            sizes.append(len(series))
            drawn[title] = plots.lines(
                dict(list(series.items())[:_MOST_SERIES]), across.replace("_", " "), name
            )
    for title, key, ignored in _bar_plots(done):
        named = zip(labels(done, *ignored), done, strict=True)
        if heights := {label: round(row[key], 3) for label, row in named if row[key] is not None}:
            sizes.append(len(heights))
            drawn[title] = plots.bars(dict(list(heights.items())[:_MOST_SERIES]), title.lower())
    return render(
        "sweep.html",
        whole=whole,
        rows=rows,
        failed=len(rows) - len(done),
        failures=failure_lines(rows),
        plots=drawn,
        off_scale=len(off_scale),
        columns={key: title for key, title in _COLUMNS.items() if any(row[key] is not None for row in rows)},
        left_out=_MOST_SERIES if max(sizes) > _MOST_SERIES else 0,
    )


def _is_off_scale(row: Row) -> bool:
    low, high = _PLOTTED_GAINS
    figures = (row[key] for key in ("kept_gain", "kept_gain_low", "kept_gain_high"))
    return any(figure is not None and not low <= figure <= high for figure in figures)


def _bar_plots(rows: Sequence[Row]) -> list[tuple[str, str, tuple[str, ...]]]:
    """Each title and column, and the columns that it does not depend on."""
    scores = [("Score without noise", "expectation", _SCORE_IGNORES)]
    costs = [
        ("Two-qubit gates", "two_qubit_gates", ("noise_scale",)),
        ("Estimated fidelity", "fidelity", ("noise_scale",)),
    ]
    return [*scores, *costs] if len({row["amplitudes"] for row in rows}) > 1 else [*costs]


def _series(
    rows: Sequence[Row], across: str, up: str, same_for: tuple[str, ...]
) -> dict[str, list[plots.Point]]:
    series: dict[str, dict[float, plots.Point]] = {}
    for label, row in zip(labels(rows, across, *same_for), rows, strict=True):
        if (x := row[across]) is not None and (y := row[up]) is not None:
            low, high = (y if (end := row.get(f"{up}_{side}")) is None else end for side in ("low", "high"))
            series.setdefault(label, {})[x] = (x, y, low, high)
    return {label: list(points.values()) for label, points in series.items()}
