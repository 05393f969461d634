"""Gives each command the flags that `mdqi_cirq.options` defines for it."""

from __future__ import annotations

import functools
import inspect
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..options import OPTIONS, Option, keywords_for
from ..wording import on_command_line
from .values import parsed, parsed_axis

if TYPE_CHECKING:
    from ..problems.problem import Problem

Command = Callable[..., None]

Program = Annotated[
    str,
    typer.Argument(help="A program file, a graph, a model, clauses, a matrix, a Pauli sum, or example:NAME."),
]
ProgramOrFolder = Annotated[
    str, typer.Argument(help="A folder written by --out, or a program to compile first.")
]


@dataclass(frozen=True)
class Flags:
    """The flags that were `given`, by their options' names, as values that the keywords take."""

    given: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        """The value given, or else the default."""
        return self.given.get(name, OPTIONS[name].default)

    def keywords_for(self, function: str) -> dict[str, Any]:
        """Those that the public function of this name takes."""
        return keywords_for(function, self.given)

    def load(self, path: str) -> Problem:
        from ..formats.load import load

        return load(path, **self.keywords_for("load"))


def with_flags(name: str) -> Callable[[Command], Command]:
    """Shows Typer the flags of `mdqi NAME`, and hands their values to a command's parameter `flags`.

    The command's other parameters stay, and replace any flag of the same name. So a command that takes all
    the flags of `mdqi estimate`, with an `--out` of its own, is:

        @with_flags("estimate")
        def export(program: Program, flags: Flags, out: Annotated[Path, typer.Option()]) -> None: ...
    """

    def decorate(command: Command) -> Command:
        own = _own_parameters(command)
        options = [one for one in OPTIONS.values() if name in one.commands and one.name not in own]
        axes = [one for one in options if one.axis and name == "sweep"]

        @functools.wraps(command)
        def gathered(**arguments: Any) -> None:
            given = {}
            for option in options:
                if (value := arguments.pop(option.name)) is not None:
                    given[option.name] = (
                        parsed_axis(option, value) if option in axes else parsed(option, value)
                    )
            with on_command_line(given, _texts([*arguments.values(), *given.values()])):
                command(**arguments, flags=Flags(given))

        parameters = [*own.values(), *(_parameter(option, is_axis=option in axes) for option in options)]
        gathered.__annotations__ = {one.name: one.annotation for one in parameters}
        vars(gathered)["__signature__"] = inspect.Signature(parameters)
        return gathered

    return decorate


def _texts(values: list[Any]) -> set[str]:
    return {str(one) for value in values for one in (value if isinstance(value, list) else [value])}


def _own_parameters(command: Command) -> dict[str, inspect.Parameter]:
    hints = typing.get_type_hints(command, include_extras=True)
    parameters = inspect.signature(command).parameters
    return {name: one.replace(annotation=hints[name]) for name, one in parameters.items() if name != "flags"}


def _parameter(option: Option, *, is_axis: bool) -> inspect.Parameter:
    """Typer's own default is always None, which tells a flag that was left out from one that was given."""
    kind: Any = list[str] if is_axis else option.type
    names = option.flag
    if option.default is True:
        names += "/--no-" + option.flag.removeprefix("--")
    sentences = [option.description]
    if option.default is not None and option.default is not False:
        sentences.append(f"Default: {'on' if option.default is True else option.default}.")
    if is_axis:
        sentences.append("For several, repeat the flag or use commas.")
    annotation = Annotated[kind | None, typer.Option(names, metavar=option.metavar, help=" ".join(sentences))]
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
