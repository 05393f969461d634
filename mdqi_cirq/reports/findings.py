"""What a report comes to, in sentences."""

from ..design.advice import TIP
from ..phrases import counted
from ..report_schema import NoiseSection, PredictionFigures, PredictionSection, Report
from .kinds import kind_of
from .models import feasibility_sentences, gain_sentences
from .rare_failures import failure_sentences
from .trials import trial_sentences
from .units import Units

_ROUNDING = 1e-9


def figures_of(prediction: PredictionSection) -> PredictionFigures:
    """The prediction's `figures`. Some saved reports have the values alone, so their kinds are left blank."""
    if "figures" in prediction:
        return prediction["figures"]
    kind = "exact" if prediction["exact"] else "not exact"
    return {
        "expectation": {"value": prediction["expectation"], "kind": kind},
        "acceptance": {"value": prediction.get("acceptance"), "kind": ""},
        "formula": {"value": prediction["formula"], "kind": ""},
        "random": {"value": prediction["random"], "kind": ""},
        "univariate": {"value": prediction["univariate"], "kind": ""},
        "weight_aware_univariate": {"value": prediction["weight_aware_univariate"], "kind": ""},
    }


def shots_title(report: Report) -> str:
    samples = report["samples"]
    source, scale = samples.get("source", "ideal"), samples.get("noise_scale")
    if source == "noisy" and scale:
        times = "" if scale == 1 else f"{scale:g} times "
        return f"{samples['shots']:,} shots under {times}the noise model of {report['device']['name']}"
    kinds = {"measured": "measured shots", "sampler": f"shots from a {samples.get('sampler')}"}
    return f"{samples['shots']:,} {kinds.get(source, 'noise-free shots')}"


def findings(report: Report) -> list[str]:
    """The most telling first."""
    sampled = _sample_findings(report) if "samples" in report else []
    rivals = [report["rivals"]["verdict"]] if "rivals" in report else []
    noise = [noise_finding(report["noise"])] if "noise" in report else []
    sampled += _approximation_findings(report)
    predicted = [_prediction_finding(report), *failure_sentences(report), *gain_sentences(report)]
    predicted += _noisy_findings(report)
    return [*feasibility_sentences(report), *sampled, *predicted, *rivals, *trial_sentences(report), *noise]


def is_tip(warning: str) -> bool:
    """Whether it only says how to get more, and nothing against the result."""
    return warning.startswith(TIP)


def warning_sentences(report: Report) -> list[str]:
    return [text if is_tip(text) else f"Warning: {text}" for text in report.get("warnings", ())]


def merged_sentences(report: Report) -> list[str]:
    """One that says how many constraints were merged, if any were."""
    if not (merges := report.get("merged")):
        return []
    idle = sum(len(merge["constraints"]) - (merge["weight"] > 0) for merge in merges)
    return [
        f"Zero or proportional rows leave {counted(idle, 'constraint')} with no errors to carry. The blocks, "
        "rank and distance are of the others, and every score is of all."
    ]


def shots_show_no_gain(report: Report) -> bool:
    """Whether noisy or measured shots were all rejected, or failed to beat guessing where they should."""
    samples = report.get("samples")
    if samples is None or samples.get("source", "ideal") == "ideal":
        return False
    gain = samples["kept_gain"]
    return samples["mean"] is None or ("interval" in gain and gain["interval"][0] <= 0)


def _sample_findings(report: Report) -> list[str]:
    """One score beats another only if its whole 95% interval does."""
    samples, prediction = report["samples"], report["prediction"]
    if samples["mean"] is None:
        return ["No shot was accepted."]
    if not kind_of(report).seeks_assignment:
        return _energy_findings(report)
    if "interval" not in samples.get("postselected", {}):
        return []
    low, high = samples["postselected"]["interval"]
    shown, found = Units.of(report).text, []
    others = {"guessing": prediction["random"], "noise-free univariate DQI": prediction["univariate"]}
    for name, other in others.items():
        if other is not None:
            found.append(f"{_comparison(low, high, other)} {name} ({shown(other)})")
    sentences = [f"The accepted shots average {shown(samples['mean'])}: they {', and '.join(found)}."]
    if "interval" in (gain := samples["kept_gain"]) and samples["source"] != "ideal":
        least, most = gain["interval"]
        share = f"{gain['value']:.1%} (95% interval {least:.1%} to {most:.1%})"
        sentences.append(f"They keep {share} of the ideal gain over guessing.")
    return sentences


def _energy_findings(report: Report) -> list[str]:
    energy = report["samples"].get("energy")
    if energy is None or (total := energy["total"])["value"] is None or "interval" not in total:
        return []
    shown, settings = Units.of(report).text, counted(len(energy["settings"]), "measurement setting")
    mean, low, high = map(shown, (total["value"], *total["interval"]))
    return [f"With {settings}, the shots give an energy of {mean} (95% interval {low} to {high})."]


def _approximation_findings(report: Report) -> list[str]:
    if "samples" not in report or (lost := report["samples"].get("approximation")) is None:
        return []
    cut = f", and {lost['cut']:.1%} of shots outgrew it and lost some coherence" if lost["cut"] else ""
    return [
        "These shots are approximate. The sparse sampler replaces coherent errors by random ones that cost "
        f"as much fidelity. It dropped small terms with {lost['dropped']:.2%} of the probability{cut}."
    ]


def _comparison(low: float, high: float, other: float) -> str:
    if low > other + _ROUNDING:
        return "beat"
    return "lose to" if high < other - _ROUNDING else "cannot be told from"


def _prediction_finding(report: Report) -> str:
    prediction, units = report["prediction"], Units.of(report)
    if prediction["expectation"] is None:
        return f"The expected {units.name} could not be computed."
    about = "" if prediction["exact"] else "about "
    rival = kind_of(report).baseline
    own, guess = units.text(prediction["expectation"]), units.text(prediction["random"])
    return f"Without noise, the expected {units.name} is {about}{own}, against {guess} for {rival}."


def _noisy_findings(report: Report) -> list[str]:
    if (noisy := report.get("noisy_prediction")) is None or (score := noisy["expectation"]["value"]) is None:
        return []
    return [
        f"Under the noise of {report['device']['name']} the prediction is {Units.of(report).text(score)}, "
        f"which keeps {noisy['kept_gain']['value']:.0%} of the gain, with "
        f"{noisy['acceptance']['value']:.0%} of shots accepted."
    ]


def noise_finding(noise: NoiseSection) -> str:
    rough = "" if noise["tracked"] else " (a rough estimate, as the state is too large to follow)"
    duration = f"{noise['duration_ns'] / 1000:,.1f} microseconds"
    return f"A shot takes {duration}, with an estimated fidelity of {noise['fidelity']:.3g}{rough}."
