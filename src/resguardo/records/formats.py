"""Choosing the reader for a file, by its content."""

from resguardo.findings import InputError, error, unknown_name
from resguardo.records.long_table import read_long_table
from resguardo.records.series import VARIABLES, ReadOptions, Series
from resguardo.records.sheet import split_text
from resguardo.records.text import decode


def read_series(content: bytes, options: ReadOptions) -> Series:
    if options.variable is not None and options.variable not in VARIABLES:
        raise InputError(unknown_name("record.unknown_variable", options.variable, VARIABLES))
    if options.year_start is not None and not 1 <= options.year_start <= 12:
        raise InputError(error("record.year_start", "The year must start in a month from 1 to 12."))
    return read_long_table(split_text(decode(content)), options)
