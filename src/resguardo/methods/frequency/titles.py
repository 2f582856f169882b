"""The names of estimators and parameters, as they are shown to users."""

from collections.abc import Mapping

from resguardo.findings import Phrase, joined, phrase

_ESTIMATORS = {
    "mom": phrase("moments"),
    "lmom": phrase("L-moments"),
    "ml": phrase("maximum likelihood"),
    "log_mom": phrase("moments of the logarithms"),
    "direct_mom": phrase("direct moments"),
    "mixed_mom": phrase("mixed moments"),
    "ema": phrase("expected moments"),
    "least_squares": phrase("least squares"),
    "finite_sample": phrase("moments for a finite sample"),
}
_APPLIED_TO = {
    "regional_": phrase("the region"),
    "station_year_": phrase("the pooled records"),
    "pot_": phrase("the peaks over the threshold"),
}
_PARAMETERS = {
    "location": phrase("location"),
    "scale": phrase("scale"),
    "shape": phrase("shape"),
    "bound": phrase("bound"),
    "mean": phrase("mean"),
    "sd": phrase("standard deviation"),
    "skew": phrase("skew"),
}


def estimator_title(estimator: str) -> Phrase:
    for prefix, data in _APPLIED_TO.items():
        if estimator.startswith(prefix):
            return phrase("{estimator}, on {data}", estimator=_ESTIMATORS[estimator.removeprefix(prefix)], data=data)
    return _ESTIMATORS[estimator]


def _parameter_title(name: str) -> Phrase | str:
    """A symbol, such as `theta1`, stays as it is."""
    logarithm, _, last = name.rpartition("_")
    title = _PARAMETERS.get(last, last)
    return phrase("{parameter} of {logarithm} x", parameter=title, logarithm=logarithm) if logarithm else title


def listed_parameters(values: Mapping[str, float]) -> Phrase:
    """List the parameters, separated by semicolons because a comma may be the decimal mark."""
    parts = (phrase("{name} {value:.6g}", name=_parameter_title(name), value=value) for name, value in values.items())
    return joined(parts, "; ")
