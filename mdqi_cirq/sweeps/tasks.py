"""The tasks of a sweep. Each holds its whole program and device, so a worker needs no file."""

import hashlib
import itertools
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..compiler.decoders.registry import built_in_spec
from ..compiler.errors import InputError
from ..formats import device_file, program_file
from ..problems.problem import Problem, with_choices

MOST_TASKS = 100_000


@dataclass(frozen=True, eq=False)
class Task:
    """`labels` start the task's row. A task whose program could not be read has the `error`."""

    labels: dict[str, Any]
    program: str = ""  # a program file's JSON, with the choices filled in
    device: str = ""
    settings: str = ""
    error: str | None = None

    @property
    def text(self) -> str:
        return f'{{"program": {self.program}, "device": {self.device}, "settings": {self.settings}}}'

    @cached_property
    def key(self) -> str:
        """By content, so a rerun takes up a changed file, and knows a renamed one."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:24]


def list_tasks(
    programs: Sequence[Any],
    read: Callable[[Any], Problem],
    axes: Mapping[str, Sequence[Any]],
    choices: Mapping[str, Any],
    settings: Mapping[str, Any],
    gate: str | None,
) -> list[Task]:
    """Every combination, once. `axes` lists each `degree`, `decoder`, `device`, `seed` and `noise_scale`."""
    count = len(programs)
    for values in axes.values():
        count *= len(values)
    if not 0 < count <= MOST_TASKS:
        raise InputError("sweep", f"it has {count:,} tasks", f"Give from 1 to {MOST_TASKS:,}")
    devices = [device_file.find_device(device, gate) for device in axes["device"]]
    documents = [json.dumps(device_file.to_document(device)) for device in devices]
    tasks = {}
    for name, problem in _named(programs, read):
        for degree, decoder in itertools.product(axes["degree"], axes["decoder"]):
            program, error = _program_text(problem, {**choices, "degree": degree, "decoder": decoder})
            for (device, document), seed, scale in itertools.product(
                zip(devices, documents, strict=True), axes["seed"], axes["noise_scale"]
            ):
                labels = {
                    "program": name,
                    "device": device.name,
                    "gate": device.gate,
                    "degree": degree,
                    "decoder": decoder and _decoder_name(decoder),
                    "seed": seed,
                    "noise_scale": scale,
                }
                own = {**settings, "seed": seed, "noise_scale": scale} | (
                    {"shots": None} if scale is None else {}
                )
                task = Task(labels, program, document, json.dumps(own, sort_keys=True), error)
                tasks[json.dumps(labels), task.key] = task
    return list(tasks.values())


def _named(programs: Iterable[Any], read: Callable[[Any], Problem]) -> list[tuple[str, Problem | InputError]]:
    """Programs that share a name are told apart by their paths, or else by number."""
    found: list[tuple[str, str, Problem | InputError]] = []
    for index, source in enumerate(programs):
        path = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
        try:
            problem = read(source)
            found.append((problem.name, path or f"{problem.name} {index + 1}", problem))
        except InputError as error:
            found.append((path or f"program {index + 1}",) * 2 + (error,))
    if found and all(isinstance(problem, InputError) for *_, problem in found):
        raise found[0][2]  # type: ignore[misc]
    shared = {
        name
        for name, path, _ in found
        for other, elsewhere, _ in found
        if name == other and path != elsewhere
    }
    return [(path if name in shared else name, problem) for name, path, problem in found]


def _program_text(problem: Problem | InputError, choices: Mapping[str, Any]) -> tuple[str, str | None]:
    if isinstance(problem, InputError):
        return "null", str(problem)
    chosen = with_choices(problem, **choices)
    if not isinstance(chosen.decoder, str | Mapping):
        raise InputError(
            "decoder", "a worker cannot be sent a decoder object", "Give a built-in decoder by name"
        )
    return json.dumps(program_file.to_document(chosen)), None


def _decoder_name(decoder: Any) -> str:
    """As the flag has it."""
    if isinstance(spec := decoder if isinstance(decoder, str | Mapping) else built_in_spec(decoder), str):
        return spec
    options = ",".join(f"{key}={value}" for key, value in spec.items() if key != "name")
    return f"{spec.get('name')}{':' * bool(options)}{options}"
