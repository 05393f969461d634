"""What `mdqi predict` does. It builds no circuit, so it is no `Job`."""

from pathlib import Path
from typing import Any

from ..formats.atomic import check_folder
from .reading import ReaderFlags
from .terminal import show_progress


def predict_and_print(
    source: str,
    choices: dict[str, Any],
    out: Path | None,
    json: bool,
    *,
    rivals: bool,
    seed: int,
    reader: ReaderFlags,
) -> None:
    if out is not None:
        check_folder(out)
    with show_progress() as progress:
        from ..api import predict
        from ..results.folder import report_text
        from .summary import prediction_summary

        prediction = predict(
            reader.load(source, seed), **choices, rivals=rivals, seed=seed, progress=progress
        )
        if out is not None:
            prediction.save(out)
    print(
        report_text(prediction.report) if json else prediction_summary(prediction.report, out) + "\n", end=""
    )
