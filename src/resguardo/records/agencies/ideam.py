"""Downloads from DHIME, of Colombia's IDEAM, with 8 columns or with 21. A row says what its value is."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from resguardo.findings import InputError, error, info
from resguardo.records.agencies.cells import dates_of, gives_no_floods, named_rows
from resguardo.records.building import Layout, build_series, counted
from resguardo.records.choice import Picker
from resguardo.records.files.sheet import Sheet
from resguardo.records.series import VARIABLES, Cadence, ReadOptions, Series
from resguardo.records.tables.numbers import decimal_mark, read_numbers
from resguardo.units import fold

_NAMING = ("etiqueta", "parametro", "descripcionserie")
_DESCRIBING = (*_NAMING, "variable", "idparametro", "frecuencia")
# Files with 21 columns state no unit. That of a level is left to the user, since it may be cm or m.
_USUAL_UNITS = {"flow": "m3/s", "rain": "mm"}
_STEPS: tuple[tuple[str, Cadence], ...] = (
    ("anual", "annual"), ("mensual", "monthly"), (r"diari|\bdia\b|^ptp[mg]_con|pluviom", "daily"),
    ("", "instantaneous"),
)  # fmt: skip
# Some series have only a label, such as PTPM_MX_TT_M, for their description.
_LABEL_PARTS = {
    "_mx": "maximo", "_mn": "minimo", "_media": "medio", "_a": "anual", "_m": "mensual", "_d": "diario",
    "^ptp[mg]": "precipitacion",
}  # fmt: skip
_PROVISIONAL = ("preliminar", "en revision", "900", "1100")


def read(sheet: Sheet, options: ReadOptions, picker: Picker) -> Series | None:
    if (table := sheet.table_with("fecha", "valor")) is None:
        return None
    table = replace(table, names=[name.replace("_", "") for name in table.names])
    naming = [name for name in _NAMING if name in table.names]
    if not naming or "codigoestacion" not in table.names:
        return None
    picker.named(["Valor"])
    rows, findings = named_rows(table, "fecha", ["valor"], options)
    rows, station = picker.rows_of_station(rows, "codigoestacion")
    rows, (variable, cadence) = _one_series(rows, naming, options, picker)
    units = set(rows.get("unidad", ())) - {""}
    if len(units) > 1:
        raise InputError(error("table.unit_conflict", "The values are in more than one unit. Download them again."))
    unit = next(iter(units), _USUAL_UNITS.get(VARIABLES[variable].quantity))
    decimal = decimal_mark([rows["valor"]], sheet, options.decimal, "point")
    numbers, unreadable = read_numbers(rows["valor"], "Valor", decimal, has_gaps=True)
    remarks, approval = (
        rows.get(name, pd.Series("", rows.index)).map(fold) for name in ("calificador", "nivelaprobacion")
    )
    note = info("record.provisional", "{count} values are provisional, and may be revised.")
    findings += [*unreadable, *counted(note, np.asarray(approval.isin(_PROVISIONAL)), rows.index)]
    flags = {"estimated": np.asarray(remarks.str.contains("estimad|dudos|extrapol|interpol"))}
    if VARIABLES[variable].quantity == "rain":
        flags["accumulated"] = np.asarray(remarks.str.contains("acumulad"))
    layout = Layout("ideam-dhime", variable, "Valor", unit, station, cadence, 1 if cadence == "annual" else None)
    return build_series(layout, dates_of(rows["fecha"], cadence, options), numbers, options, findings, flags)


def _one_series(
    rows: pd.DataFrame, naming: list[str], options: ReadOptions, picker: Picker
) -> tuple[pd.DataFrame, tuple[str, Cadence]]:
    for column in naming:
        if named := picker.named(rows[column].unique()):
            rows = rows[rows[column] == named]
    firsts = rows.drop_duplicates(naming[0]).to_dict("records")
    meanings = {row[naming[0]]: _meaning(fold(" ".join(row.get(one, "") for one in _DESCRIBING))) for row in firsts}
    usable = {name: meaning for name, meaning in meanings.items() if meaning}
    if not usable:
        raise gives_no_floods(firsts[0][naming[-1]])
    name = picker.pick([name for name, meaning in usable.items() if meaning[0] == options.variable] or usable)
    return rows[rows[naming[0]] == name], usable[name]


def _meaning(said: str) -> tuple[str, Cadence] | None:
    """The variable and cadence of a series, from its description. None if it is of no use for floods."""
    said += "".join(f" {words}" for part, words in _LABEL_PARTS.items() if re.search(rf"{part}(?![a-z])", said))
    cadence = next(cadence for pattern, cadence in _STEPS if re.search(pattern, said))
    # Only the ends of "máximo" and "mínimo" are sought, since a wrong encoding garbles their accents.
    is_maximum, is_mean = "xim" in said, bool(re.search(r"\bmedi[oa]|promedio", said))
    is_long = cadence in ("annual", "monthly")
    if re.search("nim[oa]|solido|sediment|dias con|numero de|multianual|decad|direccion", said) or (
        is_long > is_maximum
    ):
        return None
    if re.search("precipitacion|pluviom", said):
        if is_maximum and (not is_long or re.search(r"minut|horari|intensidad|(?<!\d)(?!24)\d+ ?h", said)):
            return None  # the rain of less than a day
        return "max_rain" if is_long else "daily_rain" if cadence == "daily" else "rain", cadence
    if "caudal" in said:
        if is_long:  # "máximo medio" is the largest daily mean
            return "daily_flow" if is_mean else "peak_flow", cadence
        return "daily_flow" if cadence == "daily" and not is_maximum else "flow", cadence
    if "viento" in said:
        return "max_wind" if is_long else "wind", cadence
    return ("level", cadence) if "nivel" in said else None
