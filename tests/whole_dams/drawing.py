"""What the sections of a drawn dam are made of: dice, levels, tables and the site that they share."""

from dataclasses import dataclass, field
from random import Random

import numpy as np

BASIN_KM2 = 100


def peak_m3s(return_period_yr):
    """Every dam stands on the same made-up river, so that its records are read and fitted once."""
    return 100 - 33 * np.log(-np.log(1 - 1 / np.asarray(return_period_yr)))


class Dice:
    """Every choice is one whole number from `random`. The lowest gives the plainest dam, which Hypothesis seeks."""

    def __init__(self, random: Random, least_share=0.0):
        """With `least_share`, nothing that is left to chance is rarer than that."""
        self._random, self._least_share = random, least_share

    def whole(self, low, high):
        return self._random.randint(low, high)

    def number(self, low, high):
        return float(f"{low + (high - low) * self.whole(0, 100) / 100:.4g}")

    def chance(self, share):
        return self.whole(0, 99) >= 100 * (1 - max(share, self._least_share))

    def one(self, *options):
        return options[self.whole(0, len(options) - 1)]

    def several(self, count, options):
        left = list(options)
        return [left.pop(self.whole(0, len(left) - 1)) for _ in range(min(count, len(left)))]

    def maybe(self, value, share=0.3):
        """None leaves the key out."""
        return value if self.chance(share) else None

    def together(self, share=0.3, /, **keys):
        """All of these keys, or none."""
        return keys if self.chance(share) else {}


class At(float):
    """A level, which moves with the datum."""

    def __new__(cls, level_m):
        return super().__new__(cls, round(level_m, 6))


class Upstream(dict):
    """A whole dam in place of its name. It is written to a file of its own."""


@dataclass(frozen=True)
class File:
    """A file in place of its path."""

    text: str
    ending: str = "csv"


class Table:
    """A CSV file in place of its path. Each header ends in its unit, and `level_m` and `bed_m` move with the datum."""

    def __init__(self, **columns):
        self.columns = {header: list(values) for header, values in columns.items()}

    def changed(self, change, *headers):
        columns = self.columns.items()
        return Table(**{name: change(np.array(own)) if name in headers else own for name, own in columns})

    @property
    def file(self):
        def cell(value):
            return "" if value is None else value if isinstance(value, str) else f"{value:.12g}"

        rows = [self.columns, *zip(*self.columns.values(), strict=True)]
        return File("".join(",".join(map(cell, row)) + "\n" for row in rows))

    def __deepcopy__(self, memo):
        return self


@dataclass
class Site:
    """What the sections must agree on. `dam` holds those drawn so far."""

    normal: float
    crest: float
    bed: float
    head: float  # over the normal level, at which the spillways are sized to pass `flow`
    flow: float
    periods: dict[str, float]  # by role, about what the rule set asks for
    dam: dict = field(default_factory=dict)

    @property
    def is_concrete(self):
        return self.dam["type"].startswith("concrete")

    def floods(self, *kinds):
        return [name for name, flood in self.dam["floods"].items() if flood["kind"] in kinds]

    def gated(self):
        return [name for name, outlet in self.dam["outlets"].items() if outlet.get("gates")]


def walk(node, path=()):
    """Every path in a drawn dam, with what it holds."""
    yield path, node
    items = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, item in items:
        yield from walk(item, (*path, key))


def mapped(node, change, path=()):
    """A copy in which `change(path, value)` has replaced each value, the innermost first. None removes a key."""
    if isinstance(node, dict):
        items = ((key, mapped(item, change, (*path, key))) for key, item in node.items())
        node = type(node)((key, item) for key, item in items if item is not None)
    elif isinstance(node, list):
        node = [mapped(item, change, (*path, index)) for index, item in enumerate(node)]
    return change(path, node)


def replaced(dam, path, value):
    return mapped(dam, lambda here, old: value if here == path else old)


def shifted(node, rise_m):
    """On another datum."""

    def shift(path, value):
        if isinstance(value, Table):
            return value.changed(lambda column: (column + rise_m).round(9), "level_m", "bed_m")
        return At(value + rise_m) if isinstance(value, At) else value

    return mapped(node, shift)
