"""YAML read as text with line numbers.

Scalars stay text until a model types them, so `no`, `010`, `1:30` and `1e3` never turn into surprises.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from resguardo.findings import N_, Finding, InputError, error, phrase
from resguardo.records.files.text import decode

LARGEST_BYTES = 1_000_000
_DEEPEST = 20
_MOST_NODES = 100_000
_MOST_CHARACTERS = 20 * LARGEST_BYTES  # of keys and values, once aliases are expanded
# Plain wording for the parser's messages, looked up by a part of each message.
_FAULTS = {
    r"character '\t'": phrase("a tab is used to indent"),
    "mapping values are not allowed": phrase("a colon is out of place"),
    "expected ':'": phrase("a colon is missing"),
    "expected ','": phrase("a bracket is left open, or a comma is missing"),
    "<block end>": phrase("the indentation does not match that of the lines above"),
    "escape": phrase("a backslash stands between double quotes"),
    "unexpected end of stream": phrase("a quote is left open"),
    "undefined alias": phrase("a value starts with *, and no & defines that name"),
    "another document": phrase("--- starts a second document"),
}


class YamlSection(dict[str, Any]):
    """A mapping that knows its dotted key."""

    key = ""

    def key_of(self, name: str) -> str:
        return f"{self.key}.{name}" if self.key else name


def overlaid(base: Mapping[str, Any], changes: Mapping[str, Any], key: str = "") -> YamlSection:
    """A copy with the changes made, key by key. An empty key is removed; an entry with a `kind` is replaced whole."""
    section = YamlSection()
    section.key = key
    for name in {**base, **changes}:
        old, new = base.get(name), changes.get(name, {})
        if name not in changes and not isinstance(old, Mapping):
            section[name] = old
        elif isinstance(new, Mapping):
            kept = old if isinstance(old, Mapping) and "kind" not in new else {}
            section[name] = overlaid(kept, new, section.key_of(name))
        elif new is not None:
            section[name] = new
    return section


@dataclass
class YamlFile:
    content: YamlSection = field(default_factory=YamlSection)
    lines: dict[str, int] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    _nodes: int = 0
    _characters: int = 0

    def line_of(self, key: str) -> int | None:
        """The line of a key, or of the nearest section that holds it."""
        while key and key not in self.lines:
            key = key.rpartition(".")[0]
        return self.lines.get(key)

    def _convert(self, node: yaml.Node, key: str, depth: int) -> Any:
        self._nodes += 1
        self._characters += len(node.value) * (1 if isinstance(node, yaml.ScalarNode) else len(key)) + len(key)
        if depth > _DEEPEST or self._nodes > _MOST_NODES or self._characters > _MOST_CHARACTERS:
            raise _runaway()
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag.endswith(":null") else str(node.value).strip()
        if isinstance(node, yaml.SequenceNode):
            self.lines.update({f"{key}.{index}": item.start_mark.line + 1 for index, item in enumerate(node.value)})
            return [self._convert(item, f"{key}.{index}", depth + 1) for index, item in enumerate(node.value)]
        section = YamlSection()
        inherited: list[yaml.Node] = []
        section.key = key
        for name_node, value_node in node.value:
            line = name_node.start_mark.line + 1
            if not isinstance(name_node, yaml.ScalarNode):
                raise InputError(error("yaml.syntax", "A key must be a plain name. Check the brackets.").at(line=line))
            name = str(name_node.value)
            if name == "<<":
                inherited += value_node.value if isinstance(value_node, yaml.SequenceNode) else [value_node]
                continue
            if name in section:
                text = N_("'{name}' is given twice. Keep one, or rename the other.")
                self.findings.append(
                    error("yaml.duplicate_key", text, name=name).at(line=line, key=section.key_of(name))
                )
            self.lines[section.key_of(name)] = line
            section[name] = self._convert(value_node, section.key_of(name), depth + 1)
        for parent in inherited:
            if not isinstance(parent, yaml.MappingNode):
                text = N_("Only a mapping can be merged with <<. Point it at one.")
                raise InputError(error("yaml.syntax", text).at(line=parent.start_mark.line + 1))
            section.update({**self._convert(parent, key, depth + 1), **section})
        return section


def _runaway() -> InputError:
    text = N_(
        "The file is over 1 MB, or it is nested too deeply, or its aliases expand too much. Keep tables in their own "
        "files."
    )
    return InputError(error("yaml.too_large", text))


def read_yaml(content: bytes) -> YamlFile:
    if len(content) > LARGEST_BYTES:
        raise _runaway()
    # Word processors bring curly quotes, which YAML would take as part of a name.
    text = decode(content).translate(str.maketrans("“”", '""'))
    text = re.sub(r"(?m)(?<=\S)[ \t]*\t[ \t]*", " ", text)
    # Counted before parsing, which takes seconds on a file of nothing but entries.
    entries = sum(1 + line.count(",") for line in text.split("\n") if line.strip()[:1] not in ("", "#"))
    if text.count("[") + text.count("{") > 5_000 or entries > _MOST_NODES:
        raise _runaway()
    try:
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except RecursionError:
        raise _runaway() from None
    except yaml.YAMLError as problem:
        mark, told = getattr(problem, "problem_mark", None), getattr(problem, "problem", None) or ""
        faults = (fault for sign, fault in _FAULTS.items() if sign in told)
        fault = next(faults, phrase("a character is out of place"))
        finding = error(
            "yaml.syntax",
            "This is not valid YAML: {problem}. Here and on the line above, check the indentation (spaces, not "
            "tabs), the brackets and the space after each colon. Write paths with / and quote text that has a colon.",
            problem=fault,
        )
        raise InputError(finding.at(line=mark.line + 1 if mark else None)) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(
            error("yaml.syntax", "The file holds no keys. Write lines of the form 'key: value'.").at(line=1)
        )
    file = YamlFile()
    file.content = file._convert(root, "", 0)
    return file
