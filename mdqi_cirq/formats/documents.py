"""Reads JSON, TOML and YAML into plain values."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import yaml

from ..compiler.errors import InputError
from .text import read_text

_MOST_YAML_VALUES = 50_000_000  # aliases let a small file stand for a huge one

_SUFFIXES = {".json": "json", ".toml": "toml", ".yaml": "yaml", ".yml": "yaml"}
_KEY = r"^[ \t]*(?:format|blocks)[ \t]*"
_SIGNS = {
    "json": re.compile(r"\A\s*\{"),
    "toml": re.compile(rf"{_KEY}=|^[ \t]*\[\[blocks\]\]", re.MULTILINE),
    "yaml": re.compile(rf"{_KEY}:", re.MULTILINE),
}


def syntax_named(path: Path) -> str | None:
    return _SUFFIXES.get(path.suffix.lower())


def syntax_shown(text: str) -> list[str]:
    """Each syntax in which the text starts an object, or has one of a program's keys."""
    lines = text.replace("\r", "\n")
    return [syntax for syntax, sign in _SIGNS.items() if sign.search(lines)]


def read_document(path: Path) -> dict[str, Any]:
    return parse_document(read_text(path), path)


def parse_document(text: str, path: Path) -> dict[str, Any]:
    """The suffix names the syntax, unless the text shows another. With neither, it is JSON."""
    named, shown = syntax_named(path), syntax_shown(text)
    fits = named in shown or (named == "yaml" and "json" in shown)
    syntax = shown[0] if shown and not fits else named or "json"
    try:
        if not text.strip():
            raise InputError("line 1", "the file is empty", "Give a file with content")
        document = _PARSERS[syntax](text)
        if not isinstance(document, dict):
            raise InputError(
                "line 1", "the file does not hold keys and values", 'Start from {"format": 1, …}'
            )
    except InputError as error:
        raise error.within(str(path)) from None
    except RecursionError:
        raise InputError(str(path), "the values are nested too deeply", "Check the brackets") from None
    except ValueError as error:  # a number with thousands of digits, or a date that does not exist
        raise InputError(str(path), f"a value cannot be read ({error})", "Correct it") from None
    return document


def _refuse_repeats(keys: Iterable[object], place: str) -> None:
    seen = set()
    for key in keys:
        if key in seen:
            raise InputError(place, f"the key {key!r} appears twice in one object", "Keep one of them")
        seen.add(key)


def _parse_json(text: str) -> object:
    def as_dict(pairs: list[tuple[str, object]]) -> dict[str, object]:
        _refuse_repeats((key for key, _ in pairs), "JSON")
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=as_dict)
    except json.JSONDecodeError as error:
        remedy = "Correct it, or if this is TOML or YAML, end the file's name in .toml or .yaml"
        raise InputError(
            f"line {error.lineno}, column {error.colno}", f"not valid JSON ({error.msg})", remedy
        ) from None


def _parse_toml(text: str) -> object:
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").rpartition(" (at ")
        raise InputError(place, f"not valid TOML ({cause})", "Correct it") from None


def _parse_yaml(text: str) -> object:
    try:
        loader = yaml.SafeLoader(text)
        root = loader.get_single_node()
        if root is not None and _checked_size(root, {}) > _MOST_YAML_VALUES:
            raise InputError("YAML", "its aliases expand to too many values", "Write the values out")
        return root and loader.construct_document(root)
    except (LookupError, AttributeError, TypeError) as error:  # a tag such as !!bool on the wrong text
        raise ValueError(f"it does not fit its tag: {error}") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else "YAML"
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        raise InputError(place, f"not valid YAML ({cause})", "Correct it") from None


def _checked_size(node: yaml.Node, known: dict[int, int]) -> int:
    """The values under a node once aliases are expanded. Refuses repeated keys, which PyYAML would drop."""
    if isinstance(node, yaml.ScalarNode):
        return 1
    if id(node) not in known:
        children = node.value
        if isinstance(node, yaml.MappingNode):
            keys = (key.value for key, _ in node.value if isinstance(key, yaml.ScalarNode))
            _refuse_repeats(keys, f"line {node.start_mark.line + 1}")
            children = [child for pair in node.value for child in pair]
        known[id(node)] = 1 + sum(_checked_size(child, known) for child in children)
    return known[id(node)]


_PARSERS: dict[str, Callable[[str], object]] = {"json": _parse_json, "toml": _parse_toml, "yaml": _parse_yaml}
