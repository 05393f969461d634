"""The parts of the summary that give predicted figures. Each says what kind of figure it is."""

import math
from collections.abc import Sequence

from ..report_schema import BlockShares, EnergySection, GibbsSection, PlainFigure, ProblemSection, Report
from ..reports.findings import warning_sentences
from ..reports.kinds import kind_of
from ..reports.models import feasibility_sentences, feasible_rows, gain_sentences
from ..reports.units import Units
from ..rivals.comparison import NAMES
from .terminal import paragraphs, plain, table

_DIGITS = 6
_MOST_SHOWN = 6  # blocks


def _number(value: float | None, digits: int = _DIGITS) -> str:
    return "-" if value is None else f"{value:#.{digits}g}".rstrip(".") if value else "0"


def score_digits(report: Report) -> int:
    """Enough to tell scores apart. A constant that dwarfs the weights would use up the usual digits."""
    heaviest = max(abs(block["weight"]) for block in report["problem"]["blocks"])
    ratio = abs(kind_of(report).constant(report)) / heaviest
    return min(15, _DIGITS + int(math.log10(max(1, ratio))))


def _kind(figure: PlainFigure, digits: int) -> str:
    ends = [f"{end:.{digits - 2}g}" for end in figure.get("interval", ())]
    interval = f"95% interval {ends[0]} to {ends[1]}" if ends else ""
    if figure["kind"] == "exact average":
        return f"exact average {figure.get('note', 'over random targets')}"
    return ", ".join(filter(None, [figure["kind"], interval, figure.get("note")]))


def figure_lines(rows: Sequence[tuple[str, PlainFigure]], digits: int = _DIGITS) -> list[str]:
    lines = table([(label, _number(figure["value"], digits)) for label, figure in rows])
    return [f"{line}  {_kind(figure, digits)}" for line, (_, figure) in zip(lines, rows, strict=True)]


def objective_lines(report: Report) -> list[str]:
    """The predicted scores beside those of other states and methods, and the report's warnings."""
    notes = [*warning_sentences(report), *gain_sentences(report)]
    if "rivals" in report:
        notes.append(report["rivals"]["verdict"])
    scores = _score_lines(report) if kind_of(report).seeks_assignment else _energy_lines(report)
    return [*scores, *paragraphs(notes)]


def _score_lines(report: Report) -> list[str]:
    origin = report.get("origin")
    figures = origin["prediction"] if origin else report["prediction"]["figures"]
    rows = [
        ("this circuit" if "logical" in report else "MDQI", figures["expectation"]),
        ("DQI on the weighted sum alone", figures["weight_aware_univariate"]),
        ("DQI that ignores the weights", figures["univariate"]),
        ("random guessing", figures["random"]),
    ]
    if rivals := (origin or report).get("rivals"):
        rows += [(f"{NAMES[key]}, one run", rivals[key]) for key in ("prange", "annealing")]
        rows.append(("the optimum", rivals["optimum"]))
    title = f"Expected {plain(Units.of(report).name)}"
    if "failures" in report:
        title += " of the accepted shots"
    if origin and origin["lower_is_better"]:
        title += ", where lower is better"
    return [title, *figure_lines(rows, unit_digits(report))]


def noisy_lines(report: Report) -> list[str]:
    if (noisy := report.get("noisy_prediction")) is None:
        return []
    title, note = f"Under the noise of {plain(report['device']['name'])}", noisy["kept_gain"].get("note")
    if noisy["kept_gain"]["value"] is None:
        return [title, *paragraphs([f"No score is predicted: {note}."])]
    units = Units.of(report)
    rows = [
        (f"{plain(units.name)} of the accepted shots", units.figure(noisy["expectation"])),
        ("share of shots accepted", noisy["acceptance"]),
        ("share of the ideal gain over guessing", noisy["kept_gain"]),
    ]
    brief = [(label, figure | {"note": ""}) for label, figure in rows]
    return [f"{title}, {note}" if note else title, *figure_lines(brief, unit_digits(report))]


def feasibility_lines(report: Report, *, with_sentences: bool = True) -> list[str]:
    """For a model with penalties: how often each method meets the constraints, and what it then scores."""
    if not (methods := feasible_rows(report)):
        return []
    digits = unit_digits(report)
    rows: list[Sequence[object]] = [("method", "feasible", "mean", "best")]
    for label, one in methods:
        best = "-" if one["best_value"] is None else f"{one['best_value']:.{digits}g}"
        share = "-" if one["share"]["value"] is None else f"{one['share']['value']:.1%}"
        rows.append((label, share, _number(one["mean"]["value"], digits), best))
    sentences = feasibility_sentences(report) if with_sentences else []
    title = f"The {plain(report['origin']['unit'])} of the feasible results, with no penalties"
    return [title, *table(rows), *paragraphs(sentences)]


def _energy_lines(report: Report) -> list[str]:
    figures = report["prediction"]["figures"]
    rows = [("P(H)^2, normalised", figures["expectation"]), (kind_of(report).baseline, figures["random"])]
    if (gibbs := report["hamiltonian"].get("gibbs")) is None:
        return ["Energy", *figure_lines(rows, score_digits(report))]
    rows.insert(1, ("the exact Gibbs state", gibbs["energy"]))
    return ["Energy", *figure_lines(rows, score_digits(report)), "", *_gibbs_lines(gibbs, report["problem"])]


def _gibbs_lines(gibbs: GibbsSection, problem: ProblemSection) -> list[str]:
    lowest = "none of those tried" if gibbs["lowest_degree"] is None else gibbs["lowest_degree"]
    lines = [
        f"Gibbs state at beta {gibbs['beta']:g}, to a delta of {gibbs['delta']:g} in trace norm",
        f"  lowest degree found to meet it: {lowest}; the paper's bound: {gibbs['paper_degree']:.1f}",
        *figure_lines([(f"delta reached at degree {problem['degree']}", gibbs["reached"])]),
    ]
    if gibbs["product"]:
        lines[-1] = "  P is the exponential itself, so the state is exact"
    return lines


def energy_rows(energy: EnergySection) -> list[tuple[str, PlainFigure]]:
    """What a Hamiltonian's shots come to."""
    blocks = energy["blocks"][:_MOST_SHOWN] if len(energy["blocks"]) > 1 else []
    shares = [(f"block {number}'s share of it", figure) for number, figure in enumerate(blocks, 1)]
    return [("energy of the accepted shots", energy["total"]), *shares]


def block_lines(energies: Sequence[float]) -> list[str]:
    """Each block's share of a Hamiltonian's energy, if there are several."""
    shown = [_number(energy) for energy in energies[:_MOST_SHOWN]] + ["..."] * (len(energies) > _MOST_SHOWN)
    return [f"  each block's share of the energy: {', '.join(shown)}"] if len(energies) > 1 else []


def unit_digits(report: Report) -> int:
    """Enough to tell scores apart in the input's own unit."""
    return _DIGITS + Units.of(report).extra_digits


def origin_lines(report: Report) -> list[str]:
    if not (origin := report.get("origin")):
        return []
    notes = list(origin["notes"])
    if kind_of(report).seeks_assignment:
        sum_of = _in_terms_of_f(origin["offset"], origin["scale"])
        notes.append(
            f"The {Units.of(report).name} is {sum_of}. Figures that do not name it are of the objective F."
        )
    return ["Input", *paragraphs(notes, hanging=True)]


def _in_terms_of_f(offset: float, scale: float) -> str:
    sign = "-" if scale < 0 else "+"
    term = "F" if abs(scale) == 1 else f"{abs(scale):g} F"
    if offset == 0:
        return f"{sign}{term}".removeprefix("+")
    return f"{offset:.12g} {sign} {term}"


def failure_lines(report: Report) -> list[str]:
    if (failures := report.get("failures")) is None:
        return []
    rows = [
        ("share of shots accepted", failures["acceptance"]),
        ("failure rate on the worst layer", failures["largest_rate"]),
        ("worst effective rate", failures["largest_effective_rate"]),
        ("objective over random targets", failures["average"]),
        ("the theorem's bound on that", failures["bound"]),
    ]
    title = f"The {plain(failures['decoder']['name'])} decoder may fail, and such a shot is flagged"
    return [title, *figure_lines(rows)]


def degree_lines(report: Report) -> list[str]:
    if "degrees" not in report:
        return []
    rows: list[Sequence[object]] = [("degree", "objective", "accepted", "kind")]
    for tried in report["degrees"]:
        label = str(tried["degree"])
        if tried["degree"] == report["problem"]["degree"]:
            label += " (chosen)"
        score = tried["expectation"]
        rows.append((label, _number(score["value"]), f"{tried['acceptance']['value']:.1%}", score["kind"]))
    return ["Degrees tried", *table(rows)]


def theory_lines(report: Report) -> list[str]:
    if (theory := report.get("theory")) is None:
        return []
    rows = [
        ("top eigenvalue of the paper's matrix", theory["eigenvalue"]),
        ("limit for many constraints", theory["limit"]),
        ("Gamma", theory["gamma"]),
    ]
    if "regime" in theory:
        rows.append((f"its leading term in the {theory['regime']['name']} regime", theory["regime"]))
    if "log2_assignments" in theory:
        rows.append(("log2 of the assignments at beta", theory["log2_assignments"]))
    if "opi_ratio" in theory:
        rows.append(("share of weight satisfied, MDQI", theory["opi_ratio"]))
        rows.append(("share of weight satisfied, Prange", theory["prange_ratio"]))
    return [
        "Theory, for a decoder that never fails and no short codewords",
        *figure_lines(rows),
        _shares_line("alpha, each block's share with an error", theory["alpha"]),
        _shares_line("beta, each block's share violated", theory["beta"]),
    ]


def _shares_line(label: str, shares: BlockShares) -> str:
    shown = [f"{share:.4g}" for share in shares["value"][:_MOST_SHOWN]]
    if len(shares["value"]) > _MOST_SHOWN:
        shown.append("...")
    return f"  {label}: {', '.join(shown)}  {shares['kind']}"
