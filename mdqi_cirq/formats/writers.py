"""Writes a program's plain values as JSON, TOML or YAML, with a line for each key and each block."""

import json
from typing import Any

import yaml


def document_text(document: dict[str, Any], syntax: str) -> str:
    if syntax == "yaml":
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        plain = json.loads(_inline_json(document))  # with no shared lists, which YAML would write as aliases
        return yaml.dump(plain, Dumper=dumper, sort_keys=False, default_flow_style=None, allow_unicode=True)
    *head, (last, blocks) = document.items()
    if syntax == "toml":
        tables = (f"\n[[{last}]]\n{_toml_lines(block)}" for block in blocks)
        return _toml_lines(dict(head)) + "".join(tables)
    lines = "".join(f" {json.dumps(key)}: {_inline_json(value)},\n" for key, value in head)
    return f'{{\n{lines} "{last}": [\n  ' + ",\n  ".join(map(_inline_json, blocks)) + "\n ]\n}\n"


def _inline_json(value: object) -> str:
    """A file's name can hold bytes that are no text, which are replaced."""
    return json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()


def _toml_lines(table: dict[str, Any]) -> str:
    return "".join(f"{key} = {_inline_toml(value)}\n" for key, value in table.items())


def _inline_toml(value: object) -> str:
    """Numbers, strings and lists are written as in JSON."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline_toml(item)}" for key, item in value.items()) + "}"
    return _inline_json(value).replace("\x7f", "\\u007f")
