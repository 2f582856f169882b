import json

import pytest

from resguardo import InputError
from resguardo.records.inputs.outline import read_outline


def box(x, y, side):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def polygon(*rings, **members):
    return json.dumps({"type": "Polygon", "coordinates": rings, **members}).encode()


def test_degrees_become_the_published_lengths_of_a_degree():
    """At 40° on WGS 84, a degree of longitude is 85,394 m and one of latitude 111,035 m."""
    outline, _ = read_outline(polygon(box(-3.05, 39.95, 0.1)))
    assert outline.shape.area == pytest.approx(8539.4 * 11103.5, rel=1e-4)
    assert outline.to_metres([[-2.9, 40], [-3, 40.1]]).ravel() == pytest.approx([8539.4, 0, 0, 11103.5], abs=6)
    with pytest.raises(InputError, match="longitude and latitude"):
        outline.to_metres([440000, 4470000])


def test_projected_features_are_joined_and_keep_their_holes():
    shapes = [
        {"type": "Polygon", "coordinates": [box(440000, 4470000, 1000), box(440100, 4470100, 100)]},
        {"type": "LineString", "coordinates": box(441000, 4470000, 1000)},
        {"type": "Point", "coordinates": [0, 0]},
    ]
    features = [{"type": "Feature", "geometry": shape} for shape in shapes]
    outline, findings = read_outline(json.dumps({"type": "FeatureCollection", "features": features}).encode())
    assert outline.shape.area == pytest.approx(2e6 - 1e4)
    assert [finding.code for finding in findings] == ["outline.joined", "outline.projected"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (polygon([[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]), "crosses itself"),
        (polygon(box(0, 0, 1)[:-1]), "does not close"),
        (polygon(box(0, 0, 80)), "one site"),
        (polygon(box(0, 0, 9000), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}), "Mercator"),
        (b'{"type": "Point", "coordinates": [1, 2]}', "no polygon"),
        (b"x,y\n1,2\n", "not a GeoJSON"),
        (b"[1, 2]", "not a GeoJSON"),
        (polygon([["a", "b"]] * 4), "not a GeoJSON"),
    ],
)
def test_bad_outlines_are_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_outline(content)
