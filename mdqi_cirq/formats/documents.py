"""Reads JSON, TOML and YAML into plain values. Every file that a user gives comes through here."""

import codecs
import json
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import yaml

from ..compiler.errors import InputError

MOST_BYTES = 256 * 2**20
_MOST_YAML_VALUES = 50_000_000  # aliases let a small file stand for a huge one

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise InputError(str(path), f"cannot be read: {cause}", "Check the path") from None
    if len(data) > MOST_BYTES:
        raise InputError(str(path), f"the file is larger than {MOST_BYTES >> 20} MiB", "Give a smaller one")
    encoding = _encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"the text is not valid {encoding.upper()}"
        raise InputError(f"{path}: line {line}", cause, "Save the file as UTF-8") from None


def _encoding(data: bytes) -> str:
    """By the byte-order mark, or else by the zero byte that UTF-16 gives a first ASCII character."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")


def read_document(path: Path) -> dict[str, Any]:
    """The suffix names the syntax. Any that is not TOML's or YAML's means JSON."""
    text = read_text(path)
    try:
        if not text.strip():
            raise InputError("line 1", "the file is empty", "Give a file with content")
        document = _PARSERS.get(path.suffix.lower(), _parse_json)(text)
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


_PARSERS: dict[str, Callable[[str], object]] = {
    ".toml": _parse_toml,
    ".yaml": _parse_yaml,
    ".yml": _parse_yaml,
}
