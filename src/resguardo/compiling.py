"""Compiling with Numba. Its cache only saves time, so no fault of the cache may stop an evaluation."""

import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import caching

_Function = TypeVar("_Function", bound=Callable[..., Any])
_NumbaCache: Any = caching.FunctionCache


def _require_writable(place: Any) -> None:
    # Numba's own test uses `tempfile`, which on Windows tries two billion names in a folder that it may not write in.
    folder = Path(place.get_cache_path())
    folder.mkdir(parents=True, exist_ok=True)
    (probe := folder / uuid.uuid4().hex).touch()
    with suppress(OSError):
        probe.unlink()


class _Places(_NumbaCache._impl_class):  # type: ignore[misc]
    _locator_classes = [
        type(place.__name__, (place,), {"ensure_cache_path": _require_writable})
        for place in _NumbaCache._impl_class._locator_classes
    ]


class _OptionalCache(_NumbaCache):  # type: ignore[misc]
    _impl_class = _Places

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # A damaged file can raise almost anything when it is unpickled.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def compiled(**options: Any) -> Callable[[_Function], _Function]:
    """Return Numba's `njit`, free of the interpreter's lock, and with a cache wherever one can be kept."""

    def decorate(function: _Function) -> _Function:
        dispatcher: Any = njit(**({"nogil": True} | options))(function)
        with suppress(RuntimeError, OSError):  # No folder can be written, so each process compiles for itself.
            dispatcher._cache = _OptionalCache(function)
        return cast(_Function, dispatcher)

    return decorate
