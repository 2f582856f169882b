"""The record among the files of a zip, as the agencies deliver it with notes and other tables."""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace

from resguardo.findings import N_, InputError, error, errors_among, info
from resguardo.records.choice import Picker
from resguardo.records.series import Series

_RECORD = re.compile(rb"(?i)(vazao|chuva|cota)01|IDCJAC0009\W+\d{5,6}\W+\d{4}\W|#Timestamp|CodigoEstacion")
_NOT_THE_ONE = ("record.wrong_variable", "record.unknown_series", "record.no_values", "table.empty")


def read_member(files: Mapping[str, bytes], picker: Picker, read: Callable[[bytes, Picker], Series]) -> Series:
    """Read the file that the user names, or else the only record of an agency that fits the settings."""
    if name := picker.named(files):
        return read(files[name], picker)
    outcomes: dict[str, Series | InputError] = {}
    for name in [name for name, content in files.items() if _RECORD.search(content[:8000])]:
        own = deepcopy(picker)
        try:
            series = read(files[name], own)
            own.refuse_unused()
            outcomes[name] = series
        except InputError as refusal:
            outcomes[name] = refusal
    fitting = [
        name
        for name, one in outcomes.items()
        if isinstance(one, Series) or errors_among(one.findings)[0].code not in _NOT_THE_ONE
    ]
    # The stages come with every download of flows.
    others = [
        name for name in fitting if not (isinstance(one := outcomes[name], Series) and one.variable.name == "level")
    ]
    if len(chosen := others or fitting or list(outcomes)) != 1:
        text = N_("This zip holds {count} files: {names}. Name the one to read with `series` (--series), or unpack it.")
        raise InputError(error("file.archive", text, count=len(files), names=", ".join(list(files)[:20])))
    if isinstance(outcome := outcomes[chosen[0]], InputError):
        raise outcome
    picker.unused.clear()
    text = N_("Of the {count} files in the zip, '{name}' is read. To read another, name it with `series` (--series).")
    note = info("file.member", text, count=len(files), name=chosen[0])
    return replace(outcome, findings=[note, *outcome.findings])
