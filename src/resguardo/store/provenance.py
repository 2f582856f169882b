"""What the results were computed with."""

import hashlib
import platform
from collections.abc import Iterator
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

_LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "pyarrow",
    "numba",
    "pint",
    "matplotlib",
    "great-expectations",
    "prefect",
)


@cache
def versions() -> dict[str, str]:
    found = {name: metadata.version(name) for name in ("resguardo", *_LIBRARIES)}
    return {**found, "python": platform.python_version(), "source": _source_digest()}


def _source_files() -> Iterator[tuple[str, Path]]:
    """List the source files. In a checkout the subpackages are in separate folders; once installed they are in one."""
    folders = {
        name: Path(import_module(name).__path__[0]) for name in ("resguardo", "resguardo.flows", "resguardo.tasks")
    }
    for name, folder in folders.items():
        yield from ((f"{name}.{'.'.join(path.relative_to(folder).parts)}", path) for path in folder.rglob("*.py"))
    config = Path(import_module("resguardo.config").__path__[0])
    yield from (
        (path.name, path) for shipped in ("expectations/*.json", "rules/*.yaml") for path in config.glob(shipped)
    )


def _source_digest() -> str:
    digest = hashlib.sha256()
    for name, path in sorted(dict(_source_files()).items()):
        digest.update(name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
