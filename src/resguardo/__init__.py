"""Re-evaluates the flood safety of dams, from gauge and rain records to a verdict.

Each function mirrors a command, and returns what that command prints with --json. The names below are the
whole public interface; the subpackages may change in any release.
"""

from resguardo.api.dams import demo, evaluate, init, serve, validate
from resguardo.api.fitting import fit
from resguardo.api.past_runs import diff, history, prune, reproduce
from resguardo.api.reading import read
from resguardo.findings import InputError

__all__ = [
    "InputError",
    "demo",
    "diff",
    "evaluate",
    "fit",
    "history",
    "init",
    "prune",
    "read",
    "reproduce",
    "serve",
    "validate",
]
