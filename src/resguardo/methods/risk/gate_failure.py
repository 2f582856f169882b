"""Gates that fail to open, either independently or all from one cause: the beta-factor model.

Applying this model to spillway gates is resguardo's own choice.

References
----------
.. [1] K. N. Fleming, A Reliability Model for Common Mode Failures in Redundant Safety Systems. General Atomic,
   GA-A13284, 1975. Cited second-hand.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

# A state less probable than this is not routed separately (resguardo's own choice).
_NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class GateGroup:
    """The equal gates of one structure, and how likely they are to stay shut for a whole flood.

    Parameters
    ----------
    gates : int
        Number n of gates.
    probability : float
        Probability p that a given gate stays shut, for any cause, from 0 to 1. [-]
    common_share : float
        Share β of that probability which comes from a cause that shuts all the gates, from 0 to 1. [-]
    """

    gates: int
    probability: float
    common_share: float

    def chances(self, shut: int) -> tuple[float, float]:
        """Return the probability that exactly k gates stay shut.

        With probability β p all the gates stay shut. Otherwise each stays shut independently with probability q, which
        is chosen so that each gate fails with probability p overall.

            q = p (1 − β) / (1 − β p)
            P(k) = (1 − β p) C(n, k) q^k (1 − q)^(n − k), plus β p if k = n

        Parameters
        ----------
        shut : int
            Number k of gates that stay shut, from 0 to n.

        Returns
        -------
        tuple[float, float]
            P(k), and its first term alone, which is the part with no common cause. [-]

        References
        ----------
        The beta-factor model [1]. The expression for q is resguardo's own choice.
        """
        common = self.common_share * self.probability
        own = self.probability * (1 - self.common_share) / (1 - common) if common < 1 else 0.0
        alone = (1 - common) * comb(self.gates, shut) * own**shut * (1 - own) ** (self.gates - shut)
        return alone + common * (shut == self.gates), alone


@dataclass(frozen=True)
class GateState:
    """How many gates of each structure stay shut. `independent` is the part of the probability with no common cause."""

    shut: tuple[int, ...]
    probability: float
    independent: float


def gate_states(groups: Sequence[GateGroup]) -> list[GateState]:
    """List the states of the gates that can occur, with their probabilities. The first has every gate open.

    Structures fail independently, so the probability of a state is the product of P(k) over the structures. The
    probability of any state under 1e-11 is added to the state with every gate shut.

    Parameters
    ----------
    groups : Sequence[GateGroup]
        The gates of each structure, in the order that `GateState.shut` will have.
    """
    states, set_aside = [GateState((), 1.0, 1.0)], 0.0
    for group in groups:
        chances = [group.chances(shut) for shut in range(group.gates + 1)]
        grown = [
            GateState((*state.shut, shut), state.probability * chance, state.independent * alone)
            for state in states
            for shut, (chance, alone) in enumerate(chances)
        ]
        states = [grown[0], *(state for state in grown[1:] if state.probability >= _NEGLIGIBLE)]
        set_aside += sum(state.probability for state in grown[1:] if state.probability < _NEGLIGIBLE)
    if set_aside:
        all_shut = tuple(group.gates for group in groups)
        worst = states.pop() if states[-1].shut == all_shut else GateState(all_shut, 0.0, 0.0)
        states.append(GateState(all_shut, worst.probability + set_aside, worst.independent + set_aside))
    return states
