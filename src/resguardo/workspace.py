"""A workspace: the folder with a user's dam files, data and results."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path

from resguardo.disk import IS_WINDOWS, can_name_a_folder, ordinary, reachable
from resguardo.findings import N_, Finding, InputError, collected, error, refuse_if_errors, unknown_name

DAMS = "config/dams"
RULES = "config/rules"
SETTINGS = "config/workspace.yaml"
# Notepad adds .txt to the name that is typed, and Windows then hides it.
_ENDING = re.compile(r"\.ya?ml(?:\.txt)?$", re.IGNORECASE)
_DAM_FILE = re.compile(rf"([^.~].*){_ENDING.pattern}", re.IGNORECASE)
_ROOM_FOR_RESULTS = 120  # the characters of a path in the store, or of a run's folder with a long name


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: str | Path) -> "Workspace":
        return cls(ordinary(Path(folder).expanduser().resolve()))

    @property
    def results(self) -> Path:
        return reachable(self.root / "results", room=_ROOM_FOR_RESULTS)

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


def name_problems(dam_file: str) -> list[Finding]:
    """Refuse a dam whose name cannot be that of its folder of results."""
    if can_name_a_folder(name := _ENDING.sub("", dam_file.rpartition("/")[2])):
        return []
    text = N_(
        "Windows allows no folder with the name '{name}', so this dam's results cannot be stored. Rename the dam file. "
        "Its name must not end in a space, nor be that of a device, such as AUX or CON."
    )
    return [error("workspace.unusable_name", text, name=name).at(file=dam_file)]


def other_names_of(dam_file: str) -> list[str]:
    """The paths that would describe the same dam."""
    stem = _ENDING.sub("", dam_file)
    # Windows drops a dot at the end of a folder's name, so the two dams would share their results.
    stems = (stem.removesuffix("."), stem.removesuffix(".") + ".") if IS_WINDOWS else (stem,)
    paths = (one + ending for one in stems for ending in (".yaml", ".yml", ".yaml.txt", ".yml.txt"))
    return [path for path in paths if path.lower() != dam_file.lower()]


@cache
def shipped_rules() -> dict[str, bytes]:
    """The rule sets that come with resguardo, by name."""
    files = sorted((resources.files("resguardo.config") / "rules").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".yaml"): file.read_bytes() for file in files if file.name.endswith(".yaml")}
