"""What the results were computed with."""

import hashlib
import platform
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

# These only start, schedule or show an evaluation. Every other dependency counts, with all that it depends on.
_NO_PART_IN_RESULTS = {"filelock", "httpx", "prefect", "rich", "typer", "uvicorn"}
_EXTRAS_THAT_READ = ("dss",)
_SOURCE_ENDINGS = (".py", ".html", ".css")


@cache
def versions() -> dict[str, str]:
    """Return the version of everything that can change a result or a report."""
    own, needed = _metadata_of("resguardo", _EXTRAS_THAT_READ)
    found: dict[str, str | None] = {"prefect": metadata.version("prefect")}  # It is listed, as in the first release.
    waiting = [name for name in needed if name not in _NO_PART_IN_RESULTS]
    while waiting:
        if (name := waiting.pop()) not in found:
            found[name], needed = _metadata_of(name)
            waiting += needed
    installed = {name: version for name, version in sorted(found.items()) if version}
    return {"resguardo": str(own), "source": _source_digest(), "python": platform.python_version(), **installed}


def _metadata_of(name: str, extras: tuple[str, ...] = ()) -> tuple[str | None, list[str]]:
    """Return a library's version, or None if it is not installed, and the names of those that it needs."""
    try:
        library = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return None, []
    # The standard parser would take a third of a second over the libraries' long descriptions, in every process.
    text = library.read_text("METADATA") or ""
    headers = text.partition("\n\n")[0]
    version = re.search(r"(?m)^Version: *(\S+)", headers)
    lines = re.findall(r"(?m)^Requires-Dist: *(.+)", headers) if version else library.requires or []
    needed = (line for line in lines if all(extra in extras for extra in re.findall(r"extra *== *.([\w-]+)", line)))
    names = [re.sub(r"[_.]", "-", re.split(r"[^\w.-]", line)[0]).lower() for line in needed]
    return version[1] if version else library.version, names


def _source_files() -> Iterator[tuple[str, Path]]:
    """List the source files. In a checkout the subpackages are in separate folders; once installed they are in one."""
    folders = {
        name: Path(import_module(name).__path__[0]) for name in ("resguardo", "resguardo.flows", "resguardo.tasks")
    }
    for name, folder in folders.items():
        paths = (path for path in folder.rglob("*") if path.suffix in _SOURCE_ENDINGS)
        yield from ((f"{name}.{'.'.join(path.relative_to(folder).parts)}", path) for path in paths)
    config = Path(import_module("resguardo.config").__path__[0])
    yield from (
        (path.relative_to(config).as_posix(), path)
        for shipped in ("expectations/*.json", "rules/*.yaml", "locale/*/*.po")
        for path in config.glob(shipped)
    )


def _source_digest() -> str:
    digest = hashlib.sha256()
    for name, path in sorted(dict(_source_files()).items()):
        digest.update(name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
