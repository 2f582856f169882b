"""The data that every check of the rule set is given."""

from dataclasses import dataclass

from resguardo.dam.model import Dam
from resguardo.tasks.waves.allowance import WaveModel


@dataclass(frozen=True)
class Context:
    dam: Dam
    waves: WaveModel
