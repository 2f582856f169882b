"""The language and units of a command: as asked for, or else as the workspace's settings say."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, get_args

from resguardo.findings import InputError, errors_among, unknown_name
from resguardo.report import words
from resguardo.report.language import Display, Language, Units
from resguardo.workspace import SETTINGS, Workspace


def display_of(workspace: Workspace, language: str | None = None, units: str | None = None) -> Display:
    settings, chosen = _unchecked_settings(workspace), dict[str, Any]()
    for key, asked, choices in (("language", language, get_args(Language)), ("units", units, get_args(Units))):
        if asked is not None and asked not in choices:
            raise InputError(unknown_name("display.unknown", asked, choices))
        if (value := asked or settings.get(key)) in choices:
            chosen[key] = value
    return Display(**chosen)


def _unchecked_settings(workspace: Workspace) -> Mapping[str, Any]:
    """Read the settings without checking them, which would take seconds of imports.

    The command reports their faults.
    """
    from resguardo.dam.reading.yaml_file import read_yaml

    with suppress(OSError, InputError):
        return read_yaml((workspace.root / SETTINGS).read_bytes()).content
    return {}


def line_of(finding: Mapping[str, Any]) -> str:
    """A finding as commands return it, with its place, in the reader's language."""
    return ": ".join(filter(None, (words.place(finding), finding["message"])))


def text_of(refusal: InputError) -> str:
    return "\n".join(line_of(words.told(finding)) for finding in errors_among(refusal.findings))
