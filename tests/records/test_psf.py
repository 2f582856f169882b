import math

import pytest

from resguardo import InputError
from resguardo.methods.frequency.bulletin17c.analysis import RegionalSkew
from resguardo.methods.frequency.sample.evidence import Observation, evidence_of
from resguardo.records.inputs.psf import read_psf
from support import CFS, reference_file

RECORD = {"peaks.txt": b"301234500 ..."}
START = "I ASCI peaks.txt\nStation 01234500\n PCPT_Thresh 1940 1960 0 1E+20 Default\n"


def read(text, station=None):
    return read_psf(text.encode(), "flow", RECORD, station)


def test_the_file_that_peakfq_wrote_for_blackwood_creek():
    psf, record = (reference_file(f"records/usgs/watstore_06836000.{end}").read_bytes() for end in ("psf", "txt"))
    spec = read_psf(psf, "flow", {"record": record}, None)
    evidence = evidence_of([Observation(year, 10) for year in range(1946, 1987)], spec.history)
    assert (len(evidence.lower), evidence.is_exact.sum()) == (52, 42)
    assert evidence.upper[~evidence.is_gauged] == pytest.approx([5300 * CFS] * 11)
    assert [finding.code for finding in spec.findings] == ["psf.no_skew"]


def test_later_lines_override_and_years_outside_are_left_out():
    lines = """
        PCPT_Thresh 1940 1944 900 1E+20 Historic
        PCPT_Thresh 1951 1952 1E+20 1E+20 Missing
        ' a comment
        Peak 1941 1000 H
        Peak 1953 50 L
        Peak 1954 700 8
        Peak 1955 300 K
        Interval 1956 1E-20 1E+20
        Interval 1957 200 400 Estimated
        EndYear 1959
    """
    gauged = [Observation(year, 100 * CFS) for year in (*range(1945, 1951), *range(1953, 1962))]
    evidence = evidence_of(gauged, read(START + lines).history)
    rows = sorted(zip((evidence.lower / CFS).round(6), (evidence.upper / CFS).round(6), strict=True))
    assert rows == [(0, 50), *[(0, 900)] * 4, *[(100, 100)] * 8, (200, 400), (700, math.inf), (1000, 1000)]
    assert any("1955, 1956, 1960, 1961 are left out" in finding.message for finding in evidence.findings)


def test_skew_low_floods_and_confidence():
    lines = (
        "SkewOpt Weighted\nGenSkew -0.3\nSkewSE 0.5\nWeightOpt INV\nLOType FIXED\nLoThresh 10\nO ConfInterval 0.95\n"
    )
    spec = read(START + lines)
    assert (spec.regional_skew, spec.confidence) == (RegionalSkew(-0.3, 0.25, "bulletin"), 0.95)
    assert spec.low_threshold_m3s == pytest.approx(10 * CFS) and spec.findings == []
    assert read(START + lines.replace("Weighted", "Station")).regional_skew is None


def test_the_station_is_the_one_in_the_record_or_the_one_named():
    text = "Station 09999999\nLoThresh 7\n" + START
    assert read(text).low_threshold_m3s is None
    assert read(text, "09999999").low_threshold_m3s == pytest.approx(7 * CFS)
    assert "psf.station" in {finding.code for finding in read("Station 09999999\n").findings}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,peak\n1950,3\n", "before any Station line"),
        ("Station 777\nStation 888\n", "not clear which"),
        (START + "PCPT_Thresh 1940 1944 900 5000", "line 4: .*upper perception threshold"),
        (START + "PCPT_Thresh 1940 1944 1,5 1E+20", "lacks a number in place 3"),
        (START + "Interval 1950 400 200", "above the upper"),
        (START + "SkewOpt Weighted", "needs GenSkew"),
        (START + "LOType GBT", "does not apply 'LOType gbt'"),
        (START + "PCPT_Tresh 1940 1944 900 1E+20", "not a keyword"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
