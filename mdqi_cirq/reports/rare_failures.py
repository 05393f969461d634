"""What the rare cases that a streamed circuit leaves out can cost the score."""

import math

from ..compiler.compilation import Compilation
from ..compiler.constructions.streamed import MOST_DECODER_FAILURES
from ..design.advice import TIP
from ..design.result import Design
from ..report_schema import Report


def with_rare_failures(report: Report, design: Design, state: Compilation) -> Report:
    """Adds `logical.failures` if it leaves any out, and a warning if its narrow decoder is not in use.

    The failed share ε of the state is lost from both sides of the expectation, which costs 2ε of the gain
    if those errors are no different from others. Whatever they become, the state moves by at most 2√ε in
    trace distance, and the score by that share of its range.
    """
    decoding, program = state.require_plan().decoding, state.program
    if rate := decoding.failure_rate:
        expected, guess = report["prediction"]["expectation"], report["prediction"]["random"]
        span = 2 * sum(abs(block.weight) * block.size for block in design.given.groups)
        logical = report["logical"].copy()
        logical["failures"] = {
            "rate": rate,
            "expected_loss": None if expected is None else 2 * rate * (expected - guess),
            "most_loss": 2 * math.sqrt(rate) * span,
        }
        report = report | {"logical": logical}
    decoder = next((one for one in program.decoders if one.name == decoding.decoder), None)
    if not (decoder and state.logical.bits):
        return report
    advice = _advice(decoder.narrow_failure_rate(program.code, program.degree), program.allow_failures)
    return report | {"warnings": [*report.get("warnings", ()), advice]} if advice else report


def _advice(rate: float | None, is_allowed: bool) -> str | None:
    """For a narrow decoder that would fail at this rate."""
    if rate is None or is_allowed == (rate <= MOST_DECODER_FAILURES):
        return None
    if is_allowed:
        return (
            f"The decoder stays exact. In a field this small the narrow one would get {_one_in(rate)} wrong, "
            "and at most 1 in 1,000 is allowed."
        )
    return f"{TIP}--allow-failures takes a decoder with far fewer qubits, which gets {_one_in(rate)} wrong."


def failure_sentences(report: Report) -> list[str]:
    if "logical" not in report or not (failures := report["logical"].get("failures")):
        return []
    opening = f"The circuit leaves out rare cases, and gets {_one_in(failures['rate'])} wrong."
    expected, guess = report["prediction"]["expectation"], report["prediction"]["random"]
    if expected is None or expected <= guess:
        return [opening]
    likely, most = 2 * failures["rate"], failures["most_loss"] / (expected - guess)
    return [
        f"{opening} That should cost {100 * likely:.2g}% of the gain over guessing, and at worst {most:.1%}."
    ]


def _one_in(rate: float) -> str:
    return f"about 1 shot in {float(f'{1 / rate:.2g}'):,.0f}"
