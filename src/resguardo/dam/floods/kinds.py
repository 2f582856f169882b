"""Every kind of flood that a dam file can name."""

from typing import Annotated

from pydantic import Field

from resguardo.dam.floods.flows import GaugedFlood, GivenFlood, QuantileFlood
from resguardo.dam.runoff.rain_flood import RainFlood

Flood = GivenFlood | QuantileFlood | GaugedFlood | RainFlood
AnyFlood = Annotated[Flood, Field(discriminator="kind")]
