"""Reading a dam file and its rule set, with every problem at once."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from resguardo.dam.fields import Model
from resguardo.dam.model import Dam
from resguardo.dam.reading import plausibility, references
from resguardo.dam.reading.bare_numbers import bare_among_us_units, in_us_units
from resguardo.dam.reading.schema_errors import findings_of
from resguardo.dam.reading.unused_keys import check_unused_keys
from resguardo.dam.reading.yaml_file import YamlFile, YamlSection, overlaid, read_yaml
from resguardo.dam.rules.rule_set import RuleSet
from resguardo.dam.schedule import WorkspaceSettings
from resguardo.findings import (
    N_,
    Finding,
    InputError,
    Phrase,
    collected,
    error,
    errors_among,
    located,
    neutral,
    phrase,
    unknown_name,
)
from resguardo.records.files.packing import is_workbook
from resguardo.records.files.text import decode
from resguardo.records.tables.headers import us_unit_in
from resguardo.sources import Sources
from resguardo.units import is_us
from resguardo.workspace import RULES, SETTINGS, Workspace, name_problems, other_names_of, shipped_rules

M = TypeVar("M", bound=Model)

# Put in place of a required section that is wrong, so that the rest of the file can still be checked.
_STAND_INS = {
    "name": "",
    "type": "earthfill",
    "criteria": {"rules": "", "category": ""},
    "levels": {"normal": 0, "crest": 1},
    "storage": "",
}
_NAMED_SECTIONS = ("outlets", "records", "floods", "scenarios", "chutes", "sections", "alternatives")
# A run stores only this setting of the workspace, because the others include the secret address of a webhook.
_WORKSPACE_UNITS = f"{SETTINGS} (units)"
_HEADER_BYTES = 1000
# Each check, and the section that must have been read whole for it to make sense.
_CHECKS: tuple[tuple[Callable[[Dam], Iterator[Finding]], str | None], ...] = (
    (plausibility.check_levels, "levels"),
    (plausibility.check_weir_coefficients, None),
    (plausibility.check_basins, None),
    (plausibility.check_scenarios, None),
    (references.check_curve_settings, None),
    (references.check_records, "records"),
    (references.check_inflow_records, "records"),
    (references.check_scenario_outlets, "outlets"),
    (references.check_flood_names, "floods"),
)


@dataclass
class DamFile:
    """A dam file as far as it could be read. With any error among `findings`, it must not be evaluated."""

    path: str
    yaml: YamlFile = field(default_factory=YamlFile)
    dam: Dam | None = None
    rules: RuleSet | None = None
    broken: set[str] = field(default_factory=set)  # top-level keys that are wrong, or hold an entry that is
    findings: list[Finding] = field(default_factory=list)

    def place(self, finding: Finding) -> Finding:
        """Point a finding that has no file of its own at its key in this one."""
        return finding if finding.file else finding.at(file=self.path, line=self.yaml.line_of(finding.key or ""))


def load_dam(sources: Sources, path: str) -> DamFile:
    file = DamFile(path)
    file.findings += name_problems(path)
    with collected(file.findings):
        for twin in (found for other in other_names_of(path) for found in sources.matching(other)):
            text = N_("'{twin}' describes a dam of the same name. Remove or rename one of the two.")
            file.findings.append(error("workspace.two_files", text, twin=twin))
        file.yaml = read_yaml(sources.read(path))
        _understand(file, sources)
    return file


def load_alternative(file: DamFile, sources: Sources, name: str) -> DamFile:
    """The dam file as it would read with an alternative's keys in place of its own."""
    key = f"alternatives.{name}"
    proposed = file.yaml.content["alternatives"][name]
    lines = {found.removeprefix(f"{key}."): line for found, line in file.yaml.lines.items() if found.startswith(key)}
    content = overlaid(file.yaml.content, YamlSection(proposed, alternatives=None))
    changed = DamFile(file.path, YamlFile(content, file.yaml.lines | lines))
    for fixed in proposed.keys() & {"alternatives", "remedies", "schedule", "units"}:
        text = N_("An alternative cannot have its own `{key}`. Remove it.")
        changed.findings.append(error("dam.invalid", text, key=fixed).at(key=fixed))
    with collected(changed.findings):
        _understand(changed, sources)
    return changed


def _understand(file: DamFile, sources: Sources) -> None:
    if file.yaml.content.get("units") == "us":
        file.yaml.content, remarks = in_us_units(file.yaml.content)
        file.findings += remarks
    file.dam = dam = _salvage(file)
    if dam.units is None and "units" not in file.broken:
        found = bare_among_us_units(file.yaml.content, file.yaml.lines, partial(_us_units_around, dam, sources))
        file.findings += [finding.at(file=file.path) for finding in found]
    for check, section in _CHECKS:
        if section not in file.broken:
            file.findings += check(dam)
    if not file.broken:
        file.findings += check_unused_keys(dam)
    if "criteria" not in file.broken:
        file.rules = _load_rules(sources, dam.criteria.rules, file.findings)
        file.findings += references.check_against_rules(dam, file.rules)
        if dam.waves.windy_pools and dam.waves.method is None and (method := file.rules.wave_method):
            file.dam = dam.model_copy(update={"waves": dam.waves.model_copy(update={"method": method})})


def _us_units_around(dam: Dam, sources: Sources) -> Phrase | None:
    """Look for US units outside the dam file. Records are ignored, because their units are the agency's choice."""
    for _, _, table in dam.curves():
        with suppress(InputError):  # The problem is reported when the table is read.
            content = sources.read(table.path) if table.path else b""
            start = "" if is_workbook(content) else decode(content[:_HEADER_BYTES])
            if any(map(is_us, table.units.values())) or us_unit_in(start):
                return phrase("the table '{path}' is in US units", path=table.path)
    with suppress(InputError):
        if _WORKSPACE_UNITS in sources.contents or load_settings(Workspace(sources.root)).units == "us":
            sources.keep(_WORKSPACE_UNITS, b"units: us\n")
            return phrase("the workspace is set to US units")
    return None


def _validate(model: type[M], content: YamlSection, findings: list[Finding]) -> tuple[M | None, list[list[str]]]:
    """The model, or else the paths of the keys that are wrong."""
    try:
        return model.model_validate(content, context=findings), []
    except ValidationError as problems:
        found = list(findings_of(problems, content))
        findings += [finding for _, finding in found]
        return None, [path for path, _ in found]


def _salvage(file: DamFile) -> Dam:
    content = file.yaml.content
    for section in _NAMED_SECTIONS:
        if content.get(section, ()) is None:  # a heading whose entries are all commented out
            del content[section]
    file.findings += file.yaml.findings
    dam, wrong = _validate(Dam, content, file.findings)
    if dam:
        return dam
    for section, *inside in wrong:
        file.broken.add(section)
        if section in _NAMED_SECTIONS and inside and section in content:
            content[section].pop(inside[0], None)
        elif section in _STAND_INS:
            content[section] = _STAND_INS[section]
        else:
            content.pop(section, None)
    dam, _ = _validate(Dam, content, [])
    if dam is None:  # the wrong section is under a mistyped key
        raise InputError
    return dam


def _load_rules(sources: Sources, name: str, findings: list[Finding]) -> RuleSet:
    shipped = shipped_rules()
    own = sources.matching(f"{RULES}/{name}.y*ml")
    if not own and name not in shipped:
        names = [Path(path).stem for path in sources.matching(f"{RULES}/*.y*ml")]
        raise InputError(
            unknown_name("dam.unknown_value", name, dict.fromkeys([*shipped, *names])).at(key="criteria.rules")
        )
    path = own[0] if own else f"{RULES}/{name}.yaml"
    content = sources.read(path) if own else sources.keep(path, shipped[name])
    rules = _read_rules(content, path)
    if name in shipped and "wave_method" not in rules.model_fields_set:
        # A workspace's copy may be older than this key, and must not change its method for lack of it.
        rules = rules.model_copy(update={"wave_method": _read_rules(shipped[name], path).wave_method})
    if name in shipped and rules != _read_rules(shipped[name], path):
        text = N_(
            "The workspace has its own '{name}' rule set, which differs from resguardo's and is used in its place."
        )
        findings.append(neutral("rules.replaced", text, name=name).at(file=path))
    return rules


@lru_cache(maxsize=16)  # a portfolio's dams share a few
def _read_rules(content: bytes, path: str) -> RuleSet:
    return _read_whole(RuleSet, content, path)


def load_settings(workspace: Workspace) -> WorkspaceSettings:
    """Load the workspace's settings. The defaults apply if there is no file, or if it holds only comments."""
    content = Sources(workspace.root).read(SETTINGS) if (workspace.root / SETTINGS).exists() else b""
    with located(file=SETTINGS):
        has_keys = re.search(r"(?m)^\s*[^#\s]", decode(content))
    return _read_whole(WorkspaceSettings, content, SETTINGS) if has_keys else WorkspaceSettings()


def _read_whole(model: type[M], content: bytes, path: str) -> M:
    with located(file=path):
        file = read_yaml(content)
    parsed, _ = _validate(model, file.content, file.findings)
    if parsed is None or errors_among(file.findings):
        raise InputError(*(finding.at(file=path, line=file.line_of(finding.key or "")) for finding in file.findings))
    return parsed
