"""The tasks of a sweep. Each holds its whole program and device, so a worker needs no file."""

import hashlib
import itertools
import json
import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..api import as_problem
from ..compiler.errors import InputError
from ..formats import device_file, writers
from ..formats.load import load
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


@dataclass(frozen=True)
class File:
    """A program's path, with the options of `load` to read it by."""

    path: str
    options: Mapping[str, Any]


def list_tasks(
    programs: Sequence[Any],
    axes: Mapping[str, Sequence[Any]],
    choices: Mapping[str, Any],
    settings: Mapping[str, Any],
    gate: str | None,
) -> list[Task]:
    """Every combination, once. `axes` lists each `degree`, `decoder`, `device`, `seed` and `noise_scale`."""
    if not 0 < (count := len(programs) * math.prod(map(len, axes.values()))) <= MOST_TASKS:
        raise InputError("sweep", f"it has {count:,} tasks", f"Give from 1 to {MOST_TASKS:,}")
    targets = [device_file.find_device(device, gate) for device in axes["device"]]
    devices = [(target, json.dumps(device_file.to_document(target))) for target in targets]
    tasks = {}
    for (name, problem), degree, decoder in itertools.product(
        _named(programs), axes["degree"], axes["decoder"]
    ):
        program, error = _program_text(problem, {**choices, "degree": degree, "decoder": decoder})
        chosen = {"program": name, "degree": degree, "decoder": decoder and _decoder_name(decoder)}
        for (target, device), seed, scale in itertools.product(devices, axes["seed"], axes["noise_scale"]):
            varied = {"seed": seed, "noise_scale": scale}
            labels = chosen | {"device": target.name, "gate": target.gate} | varied
            own = {**settings, **varied, "shots": None if scale is None else settings["shots"]}
            task = Task(labels, program, device, json.dumps(own, sort_keys=True), error)
            tasks[json.dumps(labels), task.key] = task
    return list(tasks.values())


def _named(programs: Sequence[Any]) -> list[tuple[str, Problem | InputError]]:
    """Programs that share a name are told apart by their paths, or else by number."""
    problems = list(map(_read, programs))
    if len(errors := [one for one in problems if isinstance(one, InputError)]) == len(problems):
        raise errors[0]
    names = [one.name if isinstance(one, Problem) else "program" for one in problems]
    paths = [
        _path(source) or f"{name} {index + 1}"
        for index, (source, name) in enumerate(zip(programs, names, strict=True))
    ]
    holders = Counter(name for name, _ in set(zip(names, paths, strict=True)))
    return [
        (name if holders[name] == 1 and isinstance(problem, Problem) else path, problem)
        for name, path, problem in zip(names, paths, problems, strict=True)
    ]


def _path(source: Any) -> str | None:
    if isinstance(source, File):
        return source.path
    return os.fspath(source) if isinstance(source, str | os.PathLike) else None


def _read(source: Any) -> Problem | InputError:
    try:
        return load(source.path, **source.options) if isinstance(source, File) else as_problem(source, seed=0)
    except InputError as error:
        return error


def _program_text(problem: Problem | InputError, choices: Mapping[str, Any]) -> tuple[str, str | None]:
    if isinstance(problem, InputError):
        return "null", str(problem)
    chosen = with_choices(problem, **choices)
    if not isinstance(chosen.decoder, str | Mapping):
        raise InputError(
            "decoder", "a worker cannot be sent a decoder object", "Give a built-in decoder by name"
        )
    return json.dumps(writers.to_document(chosen)), None


def _decoder_name(decoder: Any) -> str:
    """As the flag has it."""
    if not isinstance(decoder, Mapping):
        return str(decoder)
    options = ",".join(f"{key}={value}" for key, value in decoder.items() if key != "name")
    return f"{decoder.get('name')}{':' * bool(options)}{options}"
