"""The building blocks of the dam file's models."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    ValidationInfo,
    model_validator,
)

from resguardo.dam.reading.yaml_file import YamlSection
from resguardo.findings import N_, Finding, InputError, Phrase, error, nearest, unknown_name
from resguardo.records.inputs.curves import CurveKind
from resguardo.records.tables.dates import DateOrder
from resguardo.records.tables.numbers import Decimal
from resguardo.units import US_UNITS, In


class Model(BaseModel):
    """A section of a YAML file. Its unknown keys go to the list given as validation context."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _report_unknown_keys(cls, section: Any, validation: ValidationInfo) -> Any:
        if not isinstance(section, YamlSection):
            return section
        findings: list[Finding] = validation.context  # type: ignore[assignment]
        known = {key: value for key, value in section.items() if key in cls.model_fields}
        for key in [key for key in section if key not in known]:
            if key[:1].isdigit() and section[key] is None:
                text = N_(
                    "A comma inside {{ }} starts a new key, so '{key}' is read as one. Write decimals with a point."
                )
                findings.append(error("dam.unknown_key", text, key=key).at(key=section.key_of(key)))
                continue
            meant = nearest(key, cls.model_fields)
            if SequenceMatcher(None, key.lower(), meant).ratio() > 0.7:
                found = unknown_name("dam.unknown_key", key, cls.model_fields)
                known.setdefault(meant, section[key])  # The file is already refused. This only avoids a second message.
            else:
                text = N_(
                    "'{key}' is not known here. Check its spelling and its indentation. The choices are: {valid}."
                )
                found = error("dam.unknown_key", text, key=key, valid=", ".join(cls.model_fields))
            findings.append(found.at(key=section.key_of(key)))
        return known

    def unused_keys(self) -> Iterator[tuple[str, Phrase]]:
        """Yield the path of each key that the other keys of this section leave without effect, and the cause."""
        yield from ()


def refuse(template: str, /, **values: Any) -> InputError:
    """Return the error that a validator raises when keys contradict each other."""
    return InputError(error("dam.invalid", template, **values))


class Typed(str):
    """A number as it was typed. The field that reads it notes its own units on it."""

    unit: str | None = None
    us_unit: str | None = None
    is_metric = False


@dataclass(frozen=True)
class _Reader(In):
    us_unit: str | None = None
    is_metric: bool = False

    def __call__(self, value: object) -> float:
        if isinstance(value, Typed):
            value.unit, value.us_unit, value.is_metric = self.unit, self.us_unit, self.is_metric
        return super().__call__(value)


class _Quantity(BeforeValidator):
    """A number in a unit, or text with its own."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        assert isinstance(self.func, _Reader)
        units = {"unit": self.func.unit, "us_unit": self.func.us_unit}
        return {"type": ["number", "string"], **{name: unit for name, unit in units.items() if unit}}


def in_unit(unit: str | None, us: str | None = None) -> BeforeValidator:
    """`us` is the unit of a bare number under `units: us`, where the trade's is not the usual match of `unit`."""
    return _Quantity(_Reader(unit, us or (unit and US_UNITS[unit])))


def _whole_years(value: Any) -> Any:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", str(value)):
        raise refuse(N_("'{value}' can be read in two ways. Write the years with no thousands separator."), value=value)
    return value


Number = Annotated[float, in_unit(None)]
MetricNumber = Annotated[float, _Quantity(_Reader(None, is_metric=True))]  # has a dimension, but takes no unit
Level = Annotated[float, in_unit("m"), Field(ge=-500, le=7000)]
Length = Annotated[float, in_unit("m"), Field(gt=0)]
Allowance = Annotated[float, in_unit("m"), Field(ge=0)]
Flow = Annotated[float, in_unit("m3/s"), Field(gt=0)]
Hours = Annotated[float, in_unit("h"), Field(gt=0)]
WeirCoefficient = Annotated[float, in_unit("m0.5/s"), Field(gt=0)]
ReturnPeriod = Annotated[float, in_unit(None), BeforeValidator(_whole_years), Field(gt=1, le=1e6)]


def as_list(value: Any) -> Any:
    """Lets one item stand for a list of one."""
    return [value] if isinstance(value, str) else value


Names = Annotated[list[str], BeforeValidator(as_list, json_schema_input_type=str | list[str]), Field(min_length=1)]


class File(Model):
    path: str
    """Relative to the workspace."""
    decimal: Decimal | None = None
    """The decimal mark, where the file leaves it in doubt."""
    date_order: DateOrder | None = None
    """Day first or month first, where the file leaves it in doubt."""


def _number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


Column = Annotated[str, BeforeValidator(_number_as_text, json_schema_input_type=str | int)]


class TableFile(File):
    """A table in a file."""

    columns: dict[str, Column] = {}
    """The header, letter or number of each quantity's column, where it is not recognised or several match."""
    units: dict[str, str] = {}
    """The unit of each quantity whose header states none, or a wrong one."""
    sheet: str | None = None
    """The sheet of a workbook, where several hold such a table."""


def kind_alone(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


def path_alone(value: Any) -> Any:
    return {"path": value} if isinstance(value, str) else value


Curve = Annotated[TableFile, BeforeValidator(path_alone, json_schema_input_type=str | TableFile)]


class HasCurves(Model):
    def curves(self) -> Iterator[tuple[str, CurveKind, TableFile]]:
        """Key, kind of curve and file of each table that this section names."""
        yield from ()
