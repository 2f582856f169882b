"""Flags under which a routed level may be too low. Each turns a pass into a warning."""

from resguardo.findings import phrase

DOUBTS = {
    "flood.daily_mean_as_peak": phrase("daily means stand for peaks"),
    "frequency.bound_below_observed": phrase("the fitted law cannot reach a flood on record"),
    "frequency.below_observed": phrase("the fitted 10,000-year value is under one on record"),
    "frequency.history_too_quiet": phrase("floods seem to be missing from the history"),
    "frequency.unused_above_threshold": phrase("a flood that the record leaves out counts as under a lower threshold"),
    "flood.formula": phrase("the peaks come from an empirical formula"),
    "flood.triangle": phrase("the flood has only the volume of one short burst"),
    "volumes.below_observed": phrase("the fitted volumes fall short of one on record"),
    "storm.not_maxima": phrase("the record may not hold the maxima of daily rain"),
    "storm.below_curves": phrase("the daily rain is under that of the storm's own curves"),
    "idf.smoothing_lowers": phrase("the fitted formula lowers the storm's depths"),
    "observed.poor_fit": phrase("the calibration on observed storms is doubtful"),
    "storm.too_short": phrase("the storm is shorter than the concentration time"),
    "storm.no_short_storm": phrase("no storm as short as the basin's response was tried"),
    "storm.longer_matters": phrase("a longer storm than those tried may use up the margin"),
    "response.british_regression": phrase("the response comes from an unconfirmed regression"),
    "runoff.not_converged": phrase("the runoff did not settle"),
    "runoff.held_back": phrase("part of the runoff has not reached the dam when the flood ends"),
    "runoff.step_too_long": phrase("the fixed step lowers the flood's peak"),
    "upstream.overtopped": phrase("a dam upstream is overtopped, and its failure is not counted"),
    "upstream.understated": phrase("the release of a dam upstream may be understated"),
    "routing.rating_optimistic": phrase("a rating table gives more than the geometry does"),
    "routing.shaft_drowned": phrase("the crest of the shaft may pass less than its coefficient says"),
    "routing.still_rising": phrase("the pool is still rising when the hydrograph ends"),
    "routing.not_converged": phrase("the routing did not settle"),
    "routing.drawdown": phrase("free outlets lower the pool before the flood peaks"),
    "routing.low_start": phrase("routing starts below the normal level"),
}
