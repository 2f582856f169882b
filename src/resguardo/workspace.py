"""A workspace: the folder with a user's dam files, data and results."""

import glob
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from resguardo.findings import Finding, InputError, collected, error, nearest, refuse_if_errors, unknown_name

DAMS = "config/dams"


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: str | Path) -> "Workspace":
        return cls(Path(folder).expanduser().resolve())

    @property
    def results(self) -> Path:
        return self.root / "results"

    def dam_files(self, names: Iterable[str] = ()) -> dict[str, str]:
        """Path of the file of each dam named, or of all. A dam's name is its file's, without the ending."""
        found: dict[str, str] = {}
        findings: list[Finding] = []
        for path in sorted((self.root / DAMS).glob("*")):
            if path.suffix.lower() in (".yaml", ".yml") and not path.name.startswith((".", "~")):
                if path.stem in found:
                    text = "Two files describe the dam '{name}'. Remove or rename one."
                    findings.append(
                        error("workspace.two_files", text, name=path.stem).at(file=f"{DAMS}/{path.name}")
                    )
                found[path.stem] = f"{DAMS}/{path.name}"
        if not found:
            text = (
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
        for dam, path in found.items():
            if name in (dam, path, Path(path).name) or Path(name).resolve() == self.root / path:
                return dam
        raise InputError(unknown_name("workspace.unknown_dam", name, found))


class Sources:
    """The input files of one evaluation. Each is read once, and its bytes are kept for the run's record."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.contents: dict[str, bytes] = {}

    def keep(self, path: str, content: bytes) -> bytes:
        return self.contents.setdefault(path, content)

    def read(self, path: str) -> bytes:
        path = path.replace("\\", "/")
        if path not in self.contents:
            try:
                self.keep(path, (self.root / path).read_bytes())
            except FileNotFoundError:
                raise self._not_found(path) from None
            except (OSError, ValueError) as problem:
                text = "'{path}' cannot be read: {cause}. Check that it is a file, and close any program that holds it."
                cause = getattr(problem, "strerror", None) or str(problem)
                raise InputError(error("file.unreadable", text, path=path, cause=cause)) from None
        return self.contents[path]

    def matching(self, pattern: str) -> list[str]:
        """Files that match a path with * or ?, in order of name. Office's lock files are not data."""
        pattern = pattern.replace("\\", "/").replace("[", "[[]")
        paths = glob.glob(pattern, root_dir=self.root, recursive=True)  # noqa: PTH207 (takes absolute patterns too)
        files = (Path(path) for path in paths if (self.root / path).is_file())
        return sorted(path.as_posix() for path in files if not path.name.startswith("~$"))

    def read_all(self, pattern: str) -> dict[str, bytes]:
        return {path: self.read(path) for path in self.matching(pattern) or [pattern]}

    def _not_found(self, path: str) -> InputError:
        folder = (self.root / path).parent
        neighbours = [entry.name for entry in folder.iterdir()] if folder.is_dir() else []
        text = "No file matches '{path}'. Paths start at {root}. "
        text += "Did you mean '{nearest}'?" if neighbours else "Check the folder."
        values = {"path": path, "root": str(self.root), "nearest": nearest(Path(path).name, neighbours)}
        return InputError(error("file.not_found", text, **values))


def shipped_rules() -> dict[str, bytes]:
    """The rule sets that come with resguardo, by name."""
    files = sorted((resources.files("resguardo.config") / "rules").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".yaml"): file.read_bytes() for file in files if file.name.endswith(".yaml")
    }
