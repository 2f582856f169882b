"""The USGS PeakFQ specification file (.psf): an analyst's thresholds, intervals and skew. Its flows are in ft³/s."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from resguardo.findings import N_, Finding, InputError, collected, error, neutral, refuse_if_errors, unsafe
from resguardo.methods.frequency.bulletin17c.analysis import RegionalSkew, Weighting
from resguardo.methods.frequency.sample.evidence import History, PastFlood, Period
from resguardo.records.files.text import decode
from resguardo.units import factor

_INFINITE_CFS = 1e10  # PeakFQ writes 1E+20, and 1E-20 for zero
_ZERO_CFS = 1e-10
_EARLIEST_YEAR, _LATEST_YEAR = -20_000, 2200
_NO_BEARING = set("latitude longitude histperiod useskewmap plotname".split())
_ONE_VALUE = set(
    "analyze begyear endyear skewopt genskew skewse lotype lothresh hithresh gagebase urb/reg weightopt".split()
)
_WEIGHTINGS: dict[str, Weighting] = {"hwn": "peakfq", "inv": "bulletin"}


@dataclass(frozen=True)
class Specification:
    history: History = field(default_factory=History)
    regional_skew: RegionalSkew | None = None
    low_threshold_m3s: float | None = None
    confidence: float | None = None
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class _Line:
    number: int
    keyword: str
    words: list[str]

    def refusal(self, template: str, /, **values: object) -> InputError:
        return InputError(error("psf.invalid", template, **values).at(line=self.number))

    def value(self, index: int = 0) -> float:
        try:
            value = float(self.words[index])
        except (IndexError, ValueError):
            value = math.nan
        if math.isnan(value):
            raise self.refusal(
                N_("'{keyword}' lacks a number in place {place}. Correct the line."),
                keyword=self.keyword,
                place=index + 1,
            )
        return value

    def year(self, index: int = 0) -> int:
        if not (_EARLIEST_YEAR < (value := self.value(index)) < _LATEST_YEAR and value.is_integer()):
            raise self.refusal(N_("'{word}' is not a year. Correct the line."), word=self.words[index])
        return int(value)

    def flow_m3s(self, index: int = 0) -> float:
        if (cfs := self.value(index)) < 0:
            raise self.refusal(N_("A flow cannot be negative. Correct the line."))
        return math.inf if cfs >= _INFINITE_CFS else 0.0 if cfs <= _ZERO_CFS else cfs * factor("cfs", "m3/s")

    def choice(self, *valid: str) -> str:
        word = self.words[0].lower() if self.words else ""
        if word not in valid:
            text = N_("resguardo does not apply '{keyword} {word}'. The choices are: {valid}.")
            raise self.refusal(text, keyword=self.keyword, word=word, valid=", ".join(valid))
        return word


def read_psf(content: bytes, quantity: str, record_files: Mapping[str, bytes], station: str | None) -> Specification:
    """Read the settings of one station: the one named, or else the one that the record's files mention."""
    if quantity != "flow":
        raise InputError(
            error("psf.invalid", "A PeakFQ file describes flows, and this record is not of flow. Remove it.")
        )
    common, stations = _sections(decode(content))
    findings: list[Finding] = []
    lines = stations[_station(list(stations), record_files, station, findings)]
    settings = {line.keyword.lower(): line for line in lines if line.keyword.lower() in _ONE_VALUE}
    periods: list[Period] = []
    floods: dict[int, PastFlood] = {}
    for line in lines:
        with collected(findings):
            _read_line(
                line, "urb/reg" in settings and settings["urb/reg"].choice("yes", "no") == "yes", periods, floods
            )
    refuse_if_errors(findings)
    history = _history(periods, floods, settings)
    regional_skew, low_threshold = _regional_skew(settings, findings), _low_threshold(settings)
    return Specification(history, regional_skew, low_threshold, _confidence(common), findings + _unapplied(settings))


def _sections(text: str) -> tuple[list[_Line], dict[str, list[_Line]]]:
    """The lines of input and output options, and those of each station."""
    common: list[_Line] = []
    stations: dict[str, list[_Line]] = {}
    current = None
    for number, raw in enumerate(text.split("\n"), start=1):
        if not raw.strip() or raw.lstrip().startswith(("'", "#")):
            continue
        keyword, *words = raw.split()
        line = _Line(number, keyword, words)
        if keyword.lower() == "station" and words:
            if words[0] in stations:
                raise line.refusal(N_("Station {station} is given twice. Keep one."), station=words[0])
            current = stations[words[0]] = []
        elif keyword.lower() in ("i", "o", "verbose", "update"):
            common.append(line)
        elif current is None:
            raise line.refusal(
                N_("'{keyword}' comes before any Station line. Check that this is a PeakFQ .psf file."), keyword=keyword
            )
        else:
            current.append(line)
    if not stations:
        raise InputError(error("psf.invalid", "There is no Station line. Check that this is a PeakFQ .psf file."))
    return common, stations


def _station(names: list[str], record_files: Mapping[str, bytes], named: str | None, findings: list[Finding]) -> str:
    def is_mentioned(name: str) -> bool:
        number = name.partition(".")[0]
        return any(number in path or number.encode() in content for path, content in record_files.items())

    matching = [name for name in names if named in (name, name.partition(".")[0])]
    matching = matching or [name for name in names if is_mentioned(name)]
    if len(matching) == 1:
        return matching[0]
    if len(names) > 1:
        text = N_(
            "The file has several stations ({stations}), and it is not clear which is that of the record. Keep only "
            "that one in the file."
        )
        raise InputError(error("psf.station", text, stations=", ".join(names)))
    text = N_(
        "This file is about station {station}, which the record does not mention. Check that they belong together."
    )
    findings.append(unsafe("psf.station", text, station=names[0]))
    return names[0]


def _read_line(line: _Line, keeps_regulated: bool, periods: list[Period], floods: dict[int, PastFlood]) -> None:
    """A later line overrides an earlier one. A year from zero to infinity has no information."""
    keyword = line.keyword.lower()
    if keyword == "pcpt_thresh":
        period = Period(line.year(0), line.year(1), line.flow_m3s(2))
        if period.first_year > period.last_year:
            raise line.refusal(N_("The first year is after the last. Swap them."))
        if line.flow_m3s(3) < math.inf:
            raise line.refusal(N_("resguardo does not apply an upper perception threshold. Write 1E+20 for it."))
        periods.append(period)
    elif keyword == "interval":
        flood = floods[line.year()] = PastFlood(line.year(), line.flow_m3s(1), line.flow_m3s(2))
        if flood.lower > flood.upper or flood.lower == math.inf:
            raise line.refusal(N_("The lower flow is infinite, or above the upper one. Correct the line."))
    elif keyword == "peak":
        floods[line.year()] = _peak(line, keeps_regulated)
    elif keyword not in _ONE_VALUE | _NO_BEARING:
        raise line.refusal(
            N_("'{keyword}' is not a keyword that resguardo knows. Correct it, or remove the line."),
            keyword=line.keyword,
        )


def _peak(line: _Line, keeps_regulated: bool) -> PastFlood:
    """Its codes are PeakFQ's letters or the USGS's digits; any other word there starts a comment."""
    word = line.words[2] if len(line.words) > 2 else ""
    codes = set(word) if re.fullmatch(r"(?:Bd|Bm|[1-9ABCDEFGHKLORX,])+", word) else set()
    if line.value(1) < 0 or codes & set("3DOX" if keeps_regulated else "3DOX6KC"):
        return PastFlood(line.year(), 0, math.inf)
    peak_m3s = line.flow_m3s(1)
    if peak_m3s == math.inf:
        raise line.refusal(N_("A peak cannot be infinite. Correct the line."))
    return PastFlood(line.year(), 0 if codes & set("4L") else peak_m3s, math.inf if codes & set("8G") else peak_m3s)


def _history(periods: list[Period], floods: dict[int, PastFlood], settings: Mapping[str, _Line]) -> History:
    """Years outside the thresholds, or outside BegYear to EndYear, are not analysed."""
    first = min((period.first_year for period in periods), default=_EARLIEST_YEAR)
    last = max((period.last_year for period in periods), default=_LATEST_YEAR)
    first = max(first, settings["begyear"].year() or first) if "begyear" in settings else first
    last = min(last, settings["endyear"].year() or last) if "endyear" in settings else last
    unknown = [year for year, flood in floods.items() if flood[1:] == (0, math.inf)]
    spans = [(_EARLIEST_YEAR, first - 1), (last + 1, _LATEST_YEAR), *((year, year) for year in unknown)]
    known = tuple(flood for year, flood in floods.items() if year not in unknown)
    return History((*periods, *(Period(start, end, math.inf) for start, end in spans)), known)


def _regional_skew(settings: Mapping[str, _Line], findings: list[Finding]) -> RegionalSkew | None:
    option = (
        settings["skewopt"].choice("station", "weighted", "regional", "generalized") if "skewopt" in settings else None
    )
    if option == "station":
        return None
    if option is None and "genskew" not in settings:
        text = N_(
            "The file gives no regional skew, so none is taken from it. PeakFQ may have read one from its own map."
        )
        findings.append(neutral("psf.no_skew", text))
        return None
    if not {"genskew", "skewse"} <= settings.keys() or not 0 < settings["skewse"].value() < math.inf:
        line = settings.get("skewopt") or settings["genskew"]
        raise line.refusal(
            N_("A regional skew needs GenSkew, and SkewSE above zero. Add them, or write SkewOpt Station.")
        )
    if not abs(settings["genskew"].value()) <= 3:
        raise settings["genskew"].refusal(N_("No region has such a skew. Correct the line."))
    weighting = _WEIGHTINGS[settings["weightopt"].choice(*_WEIGHTINGS)] if "weightopt" in settings else "peakfq"
    is_alone = option in ("regional", "generalized")
    return RegionalSkew(
        settings["genskew"].value(), settings["skewse"].value() ** 2, "regional" if is_alone else weighting
    )


def _low_threshold(settings: Mapping[str, _Line]) -> float | None:
    kind = settings["lotype"].choice("mgbt", "fixed", "none") if "lotype" in settings else "mgbt"
    given = settings["lothresh"].flow_m3s() if "lothresh" in settings else 0.0
    if kind == "fixed" and not given:
        raise settings["lotype"].refusal(N_("LOType FIXED needs LoThresh above zero. Add it."))
    if kind != "fixed" and given and "lotype" in settings:
        raise settings["lothresh"].refusal(N_("LoThresh contradicts LOType. Write LOType FIXED, or remove this line."))
    return 0.0 if kind == "none" else given or None


def _confidence(common: list[_Line]) -> float | None:
    for line in common:
        if line.words and line.words[0].lower() == "confinterval":
            if not 0.5 <= line.value(1) <= 0.99:
                raise line.refusal(N_("The confidence must be from 0.5 to 0.99. Correct the line."))
            return line.value(1)
    return None


def _unapplied(settings: Mapping[str, _Line]) -> list[Finding]:
    findings = []
    if "analyze" in settings and settings["analyze"].choice("ema", "b17b") == "b17b":
        text = N_("The file asks for Bulletin 17B, which resguardo does not have. Expected moments are used instead.")
        findings.append(neutral("psf.not_applied", text).at(line=settings["analyze"].number))
    for line in (settings[name] for name in ("hithresh", "gagebase") if name in settings):
        if 0 < line.flow_m3s() < math.inf:
            text = N_("'{keyword}' belongs to Bulletin 17B and is not applied. State it as a perception threshold.")
            findings.append(neutral("psf.not_applied", text, keyword=line.keyword).at(line=line.number))
    if "urb/reg" in settings and settings["urb/reg"].choice("yes", "no") == "yes":
        text = N_(
            "The file keeps regulated and urban peaks. That is decided where the record is read: check its findings."
        )
        findings.append(neutral("psf.not_applied", text).at(line=settings["urb/reg"].number))
    return findings
