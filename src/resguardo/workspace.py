"""A workspace: the folder with a user's dam files, data and results."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path

from resguardo.findings import N_, Finding, InputError, collected, error, refuse_if_errors, unknown_name

DAMS = "config/dams"
RULES = "config/rules"
SETTINGS = "config/workspace.yaml"
# Notepad adds .txt to the name that is typed, and Windows then hides it.
_ENDING = re.compile(r"\.ya?ml(?:\.txt)?$", re.IGNORECASE)
_DAM_FILE = re.compile(rf"([^.~].*){_ENDING.pattern}", re.IGNORECASE)


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: str | Path) -> "Workspace":
        return cls(Path(folder).expanduser().resolve())

    @property
    def results(self) -> Path:
        return self.root / "results"

    def label(self, name: str | None) -> str:
        """The workspace's name in Prefect, which allows only some characters."""
        return re.sub(r"[^\w-]+", "-", name or self.root.name).strip("-") or "workspace"

    def dam_files(self, names: Iterable[str] = (), allow_none: bool = False) -> dict[str, str]:
        """Path of the file of each dam named, or of all. A dam's name is its file's, without the ending."""
        found: dict[str, str] = {}
        findings: list[Finding] = []
        for path in sorted((self.root / DAMS).glob("*"), key=lambda path: path.name):
            if named := _DAM_FILE.fullmatch(path.name):
                found.setdefault(named[1], f"{DAMS}/{path.name}")
        if not found and not allow_none:
            text = N_(
                "There is no dam file (*.yaml) in {folder}. Go to your workspace, name it with --workspace, "
                "or make one with `resguardo init DIR`."
            )
            raise InputError(error("workspace.no_dams", text, folder=str(self.root / DAMS)))
        chosen = {}
        for name in names:
            with collected(findings):
                dam = self._dam_named(name, found)
                chosen[dam] = found[dam]
        refuse_if_errors(findings)
        return chosen or found

    def _dam_named(self, name: str, found: dict[str, str]) -> str:
        if name in found:
            return name
        for dam, path in found.items():
            if name.replace("\\", "/") in (path, f"./{path}", path.rpartition("/")[2], (self.root / path).as_posix()):
                return dam
        raise InputError(unknown_name("workspace.unknown_dam", name, found))


def other_names_of(dam_file: str) -> list[str]:
    """The paths that would describe the same dam."""
    stem = _ENDING.sub("", dam_file)
    paths = (stem + ending for ending in (".yaml", ".yml", ".yaml.txt", ".yml.txt"))
    return [path for path in paths if path.lower() != dam_file.lower()]


@cache
def shipped_rules() -> dict[str, bytes]:
    """The rule sets that come with resguardo, by name."""
    files = sorted((resources.files("resguardo.config") / "rules").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".yaml"): file.read_bytes() for file in files if file.name.endswith(".yaml")}
