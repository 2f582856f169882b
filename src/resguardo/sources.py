"""Reading the input files of an evaluation."""

import errno
import glob
import re
from pathlib import Path

from resguardo.disk import is_too_long, may_be_held, reachable, read_bytes
from resguardo.findings import N_, InputError, Phrase, error, nearest, phrase

LARGEST_FILE_BYTES = 500_000_000
_NOT_DATA = re.compile(r"^~\$|\.(part|partial|filepart|crdownload|tmp)$", re.IGNORECASE)
_CAUSES = {
    errno.EACCES: phrase("permission denied"),
    errno.EPERM: phrase("permission denied"),
    errno.EISDIR: phrase("it is a folder"),
    errno.ENOTDIR: phrase("part of its path is a file, not a folder"),
    errno.EEXIST: phrase("part of its path is a file, not a folder"),
    errno.ENAMETOOLONG: phrase("its name is too long"),
    errno.ENOSPC: phrase("the disk is full"),
    errno.EROFS: phrase("the disk is read-only"),
    errno.EADDRINUSE: phrase("it is already in use"),
    errno.EADDRNOTAVAIL: phrase("this machine has no such address"),
}


def cause_of(problem: Exception) -> Phrase | str:
    """Describe an error of the operating system. The usual ones get words that can be translated."""
    if is_too_long(problem):
        return phrase("its path is longer than Windows allows, which is 259 characters")
    return _CAUSES.get(getattr(problem, "errno", 0)) or getattr(problem, "strerror", None) or str(problem)


def likely_holder(path: Path) -> Phrase:
    """Name the kind of program that usually keeps such a file open."""
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods", ".csv"):
        return phrase("a spreadsheet program such as Excel")
    if path.suffix.lower() == ".parquet":
        return phrase("a data tool such as Power BI, R or a Python notebook")
    return phrase("a viewer, an editor, an antivirus or a backup program")


def too_large() -> InputError:
    text = N_("The file is over 500 MB unpacked. Keep only the station and the columns that you need, or split it.")
    return InputError(error("file.too_large", text))


class Sources:
    """The input files of one evaluation. Each is read once, and its bytes are kept for the run's record."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.contents: dict[str, bytes] = {}
        self.matches: dict[str, list[str]] = {}  # the files that each pattern stood for, where that is tracked

    def keep(self, path: str, content: bytes) -> bytes:
        return self.contents.setdefault(path, content)

    def read(self, path: str) -> bytes:
        path = path.replace("\\", "/")
        if path not in self.contents:
            file = reachable(self.root / path)
            try:
                is_too_large = file.stat().st_size > LARGEST_FILE_BYTES
                content = b"" if is_too_large else read_bytes(file)
            except FileNotFoundError:
                raise self._not_found(path) from None
            except (OSError, ValueError) as problem:
                if "*" in path or "?" in path:  # Windows calls a pattern that matched nothing an invalid name.
                    raise self._not_found(path) from None
                text = N_(
                    "'{path}' cannot be read: {cause}. Check that it is a file, and close any program that holds it."
                )
                cause = cause_of(problem)
                if isinstance(problem, OSError) and may_be_held(problem) and not file.is_dir():
                    cause = phrase("access is denied, perhaps by {program}", program=likely_holder(file))
                raise InputError(error("file.unreadable", text, path=path, cause=cause)) from None
            if is_too_large:
                raise InputError(too_large().findings[0].at(file=path))
            self.keep(path, content)
        return self.contents[path]

    def matching(self, pattern: str) -> list[str]:
        """Files that match a path with * or ?, in order of name. Lock files and unfinished downloads are not data."""
        wanted = Path(pattern.replace("\\", "/").replace("[", "[[]"))
        # A folder that is too deep for Windows would be passed over in silence.
        root = self.root if ".." in wanted.parts else reachable(self.root, room=255)
        paths = glob.glob(str(wanted), root_dir=root, recursive=True)  # noqa: PTH207 (takes absolute patterns too)
        files = (Path(path) for path in paths if reachable(self.root / path).is_file())
        return sorted(path.as_posix() for path in files if not _NOT_DATA.search(path.name))

    def read_all(self, pattern: str) -> dict[str, bytes]:
        return {path: self.read(path) for path in self.matching(pattern) or [pattern]}

    def _not_found(self, path: str) -> InputError:
        folder = reachable((self.root / path).parent)
        neighbours = [entry.name for entry in folder.iterdir()] if folder.is_dir() else []
        text = N_("No file matches '{path}'. Paths start at {root}. Check the folder.")
        if neighbours:
            text = N_("No file matches '{path}'. Paths start at {root}. Did you mean '{nearest}'?")
        values = {"path": path, "root": str(self.root), "nearest": nearest(Path(path).name, neighbours)}
        return InputError(error("file.not_found", text, **values))
