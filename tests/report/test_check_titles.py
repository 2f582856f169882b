"""A check with no title of its own would show in the report under the name of its family."""

import re

from resguardo.report.sections import title_of
from resguardo.tasks.dam_body.gravity_checks import CRITERIA
from support import ROOT

# The forms in which rule sets and stages write the name of a check.
NAMED = re.compile(r'(?:check: |Check\(\s*"|yield \(?\s*"|^    \(")([a-z]+\.[a-z_.]+)', re.MULTILINE)


def test_every_check_has_a_title_of_its_own():
    files = [*(ROOT / "config/rules").glob("*.yaml"), *(ROOT / "tasks").rglob("*.py")]
    files += (ROOT / "src/resguardo/dam/spillways/outlets").glob("*.py")
    names = {name for path in files for name in NAMED.findall(path.read_text(encoding="utf-8"))}
    assert {"freeboard.floor", "spillway.rating", "spillway.siphon_suction", "basin.wall", "chute.bend"} <= names
    names |= {f"{family}.{name}" for family in ("stability", "stability.seismic") for name in CRITERIA}
    names |= {"overflow.sliding", "overflow.erosion", "risk.overtopping", "risk.overwash", "risk.level"}

    def title(name):
        return title_of({"check": name, "structure": "dam"})

    assert [name for name in names if title(name) == title(name + "_of_ones_own")] == []
    assert len(set(map(title, names))) == len(names)
