"""A child process that evaluates dams: one request a line in, one result a line out, until its input closes."""

import gc
import json
import os
import sys

from resguardo.flows.one_dam import evaluate_one
from resguardo.workspace import Workspace


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="ascii")
    # On Windows, the child of a program without a console has no standard error.
    errors = sys.stderr.fileno() if sys.stderr else os.open(os.devnull, os.O_WRONLY)
    os.dup2(errors, sys.stdout.fileno())  # whatever a library prints must not pass for a reply
    gc.set_threshold(50_000)  # as in the command line
    for line in sys.stdin:
        root, *arguments = json.loads(line)
        reply = json.dumps(evaluate_one(Workspace.at(root), *arguments))
        try:
            print(reply, file=replies, flush=True)
        except OSError:  # the parent is gone
            break
    os._exit(0)  # unloading the libraries would take a second


if __name__ == "__main__":
    main()
