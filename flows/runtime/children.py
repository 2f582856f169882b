"""Starting one of our own modules as a child process."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Any

# On Windows, Ctrl-Break and the closing of a console reach every process in it. So a child has a hidden one of its own.
_APART = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)


def start_child(
    module: str, *arguments: str, environment: Mapping[str, str], **options: Any
) -> "subprocess.Popen[str]":
    """The child talks through its standard input and output, and must end when its input closes.

    It is out of reach of Ctrl-C and of the closing of the console, so that the parent can stop things in order.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="ascii",
        env={**os.environ, **environment},
        start_new_session=True,
        creationflags=_APART,
        **options,
    )
