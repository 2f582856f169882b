"""The shared tables are written only with their declared columns."""

import math

import pytest

from resguardo.names import flood_table
from resguardo.shared_tables import AvailabilityRow, CheckRow, arrow_table
from resguardo.store.artefacts import Store, Tables

ROW = {"availability": math.nan, "shut": 1, "parts": 4, "outlet": "gates", "scenario": "one_shut"}


def test_the_order_and_the_types_come_from_the_declaration():
    table = arrow_table(AvailabilityRow, [ROW])
    assert table.column_names == ["scenario", "outlet", "parts", "shut", "availability"]
    assert [str(kind) for kind in table.schema.types] == ["large_string", "large_string", "int64", "int64", "double"]
    assert table.to_pylist() == [ROW | {"availability": None}]


def test_an_empty_table_keeps_its_types():
    schema = arrow_table(CheckRow, []).schema
    kinds = [str(schema.field(name).type) for name in ("flood", "status", "governs", "margin")]
    assert kinds == ["large_string", "large_string", "bool", "double"]


def test_an_undeclared_column_is_an_error():
    with pytest.raises(TypeError, match=r"undeclared columns \['gates'\]"):
        arrow_table(AvailabilityRow, [ROW, ROW | {"gates": 4}])


def test_a_missing_column_is_an_error():
    with pytest.raises(TypeError, match=r"lacks \['shut'\]"):
        arrow_table(AvailabilityRow, [{name: value for name, value in ROW.items() if name != "shut"}])


def test_a_mistyped_table_of_a_flood_is_an_error():
    assert flood_table("gauged", "trial_storms") == "floods.gauged.trial_storms"
    with pytest.raises(KeyError, match="trial_storm"):
        flood_table("gauged", "trial_storm")


def test_nested_tables_keep_the_points_in_their_keys(tmp_path):
    store = Store(tmp_path)
    digest = store.put_table(arrow_table(AvailabilityRow, [ROW]))
    tables = Tables(store, dict.fromkeys(["flood.shape", "flood.storm.mass_curve", "floods.other"], digest))
    assert list(tables.nested_under("flood")) == ["shape", "storm.mass_curve"]
    assert list(tables.under("flood")) == ["shape"]
