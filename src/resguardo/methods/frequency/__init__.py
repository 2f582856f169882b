"""Frequency analysis of annual maxima."""

from resguardo.methods.frequency import exponential, gev, gumbel, lp3, normal
from resguardo.methods.frequency.law import Law

LAWS: dict[str, Law] = {
    law.name: law for law in (gumbel.LAW, gev.LAW, lp3.LAW, normal.LOGNORMAL, normal.NORMAL, exponential.LAW)
}
