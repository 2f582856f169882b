"""The `waves` of a dam file, and the register of wave methods."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from resguardo.dam.fields import Model
from resguardo.dam.waves.method import WaveMethod
from resguardo.dam.waves.mexico import Mexico
from resguardo.dam.waves.nc972 import Nc972
from resguardo.dam.waves.site import WaveKeys
from resguardo.dam.waves.taw import Taw
from resguardo.dam.waves.usbr import Usbr


class _Register(Model):
    """One line for each method. Its name is both a value of `waves.method` and the key of its own section."""

    usbr: Usbr = Usbr()
    mexico: Mexico = Mexico()
    nc972: Nc972 = Nc972()
    taw: Taw = Taw()


METHODS: dict[str, WaveMethod] = dict(_Register())  # each with its default keys
DEFAULT_METHOD = "usbr"
if TYPE_CHECKING:
    MethodName = str
else:
    MethodName = Literal[*METHODS]


class Waves(_Register, WaveKeys):
    """What wind and other causes add to the still level. Each pool takes a `wind` or an `allowance`."""

    method: MethodName | None = None
    """The method that governs. The default is the rule set's `wave_method`, and otherwise `usbr`."""

    @property
    def governing(self) -> str:
        """The name of the method that governs. The rule set's own method is filled in when the dam file is read."""
        return self.method or DEFAULT_METHOD

    @property
    def methods(self) -> dict[str, WaveMethod]:
        """Every method by name, with the keys that the dam file gives it."""
        return {name: getattr(self, name) for name in METHODS}

    @model_validator(mode="after")
    def _methods_apply(self) -> Self:
        for method in self.methods.values():
            method.refuse_conflicts(self)
        return self
