"""Native readers, each run as a script in a process of its own.

On a damaged file they print to the terminal, crash or take all memory, which must not end the other dams' runs.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from resguardo.records.files.packing import damaged

_LONGEST_S = 300
_MOST_BYTES = 3_000_000_000
_LAUNCHER = f"""
import contextlib, os, runpy, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread would reserve memory against the limit
with contextlib.suppress(ImportError, ValueError, OSError):  # Windows has no such limit
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, ({_MOST_BYTES}, {_MOST_BYTES}))
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def run_reader(script: str, content: bytes, suffix: str, *arguments: str) -> Any:
    """What a script of this folder writes, as JSON, about a copy of the file."""
    with tempfile.TemporaryDirectory() as folder:
        copy, answer = Path(folder) / f"copy{suffix}", Path(folder) / "answer.json"
        copy.write_bytes(content)
        command = [sys.executable, "-P", "-c", _LAUNCHER, Path(__file__).with_name(script), copy, answer, *arguments]
        try:
            subprocess.run([str(part) for part in command], capture_output=True, check=True, timeout=_LONGEST_S)
        except subprocess.SubprocessError:
            raise damaged() from None
        return json.loads(answer.read_text(encoding="utf-8"))
