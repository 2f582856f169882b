"""Making workspaces: an empty one to start from, or one with the example dams."""

import json
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from resguardo.report.language import Language
from resguardo.store.files import write_atomically
from resguardo.workspace import DAMS, SETTINGS, Workspace


def _shipped(package: str) -> Path:
    return Path(import_module(f"resguardo.{package}").__path__[0])


def _files(folder: Path, under: str) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.suffix in (".csv", ".geojson", ".md", ".txt", ".yaml"):
            yield (Path(under) / path.relative_to(folder)).as_posix(), path.read_bytes()


def _write_new(workspace: Workspace, files: dict[str, bytes]) -> list[str]:
    new = [path for path in files if not (workspace.root / path).exists()]
    for path in new:
        write_atomically(workspace.root / path, files[path])
    return new


def make_workspace(workspace: Workspace, language: Language) -> dict[str, Any]:
    from resguardo.dam.model import Dam

    files = dict(_files(_shipped("config") / "template", "."))
    files[SETTINGS] = files[SETTINGS].replace(b"language: en", f"language: {language}".encode())
    written = _write_new(workspace, files)
    schema = json.dumps(Dam.model_json_schema(), indent=1, ensure_ascii=False)
    # This file belongs to resguardo, so it is always overwritten.
    write_atomically(workspace.root / "config/dam.schema.json", schema.encode())
    kept = [path for path in files if path not in written]
    return {"workspace": str(workspace.root), "written": [*written, "config/dam.schema.json"], "kept": kept}


def copy_examples(workspace: Workspace) -> list[str]:
    """Returns the names of the example dams."""
    dams = dict(_files(_shipped("config") / "dams", DAMS))
    _write_new(workspace, dams | dict(_files(_shipped("data"), "data")))
    return [Path(path).stem for path in dams]
