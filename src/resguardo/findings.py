"""What resguardo has to say about an input or a result."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any, Literal

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")
# The direction in which the result is wrong if a warning is right. With `void` the result has no meaning.
Direction = Literal["unsafe", "safe", "neutral", "void"]
BUG = "internal.bug"  # the code of an error that is not the user's


@dataclass(frozen=True)
class Phrase:
    """A text stored separately from its values, so that it can be translated. It may be a value of another text."""

    template: str
    values: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.template.format_map(self.values)


def N_(template: str) -> str:  # noqa: N802 (gettext's own name for it)
    """Marks a text for translation where it is written, if that is not inside `phrase`, `say` or a finding."""
    return template


def phrase(template: str, /, **values: Any) -> Phrase:
    return Phrase(template, values)


def joined(parts: Iterable[Phrase | str], separator: str = ", ") -> Phrase:
    values = {f"part{index}": part for index, part in enumerate(parts)}
    return Phrase(separator.join(f"{{{name}}}" for name in values), values)


def to_json(value: Any) -> str:
    """Plain values and phrases, as they are stored."""
    return json.dumps(value, default=lambda words: {"template": words.template, "values": words.values})


def from_json(text: str) -> Any:
    return json.loads(text, object_hook=lambda found: Phrase(**found) if [*found] == ["template", "values"] else found)


@dataclass(frozen=True)
class Finding:
    """One message, and where it applies.

    The wording stays apart from its values, so that a stored finding can be shown in another language.
    `key` is a dotted path in the dam file; `file` is relative to the workspace.
    A warning always has a `direction`. It touches the checks that depend on its `key`, and every check if it has no
    key. `checks` narrows that to the checks whose names start with one of these.
    """

    severity: Severity
    code: str
    template: str
    values: Mapping[str, Any] = field(default_factory=dict)
    file: str | None = None
    line: int | None = None
    key: str | None = None
    direction: Direction | None = None
    checks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if (self.severity == "warning") != (self.direction is not None):
            raise TypeError(f"{self.code}: a warning, and only a warning, says which way it errs")

    @property
    def is_doubt(self) -> bool:
        """Whether this finding prevents a clean pass of the checks that it affects."""
        return self.direction in ("unsafe", "void")

    @property
    def message(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Phrase:
        return Phrase(self.template, self.values)

    def at(self, *, file: str | None = None, line: int | None = None, key: str | None = None) -> "Finding":
        """Fill in the parts of the place that are not known yet."""
        return replace(self, file=self.file or file, line=self.line or line, key=self.key or key)

    def reworded(self, words: Phrase) -> "Finding":
        return replace(self, template=words.template, values=words.values)

    def touching(self, *checks: str) -> "Finding":
        """Limit a warning to fewer checks than its key would affect, as in `touching("freeboard", "risk")`."""
        return replace(self, checks=checks)

    def erring(self, direction: Direction | None) -> "Finding":
        """Return the same message as a warning with that direction, or as a note if the direction is None."""
        return replace(self, severity="warning" if direction else "info", direction=direction)

    def to_dict(self) -> dict[str, Any]:
        names = ("severity", "code", "message", "file", "line", "key", "direction")
        return {name: getattr(self, name) for name in names}

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.file, f"line {self.line}" if self.line else None, self.key)))
        return f"{place}: {self.message}" if place else self.message


def error(code: str, template: str, /, **values: Any) -> Finding:
    """Input that cannot be used. The text gives the cause and what to do."""
    return Finding("error", code, template, values)


def unsafe(code: str, template: str, /, **values: Any) -> Finding:
    """A warning that the dam may be worse than the result says. It is a doubt: it forbids a clean pass.

    This is also the warning for a suspected misreading, or a method outside its range, whose error may go either way.
    """
    return Finding("warning", code, template, values, direction="unsafe")


def safe(code: str, template: str, /, **values: Any) -> Finding:
    """A warning that the dam may be better than the result says."""
    return Finding("warning", code, template, values, direction="safe")


def neutral(code: str, template: str, /, **values: Any) -> Finding:
    """Return a warning that affects no check, or that describes ordinary uncertainty in both directions."""
    return Finding("warning", code, template, values, direction="neutral")


def voiding(code: str, template: str, /, **values: Any) -> Finding:
    """A warning that leaves the result meaningless. The checks that it touches fail, or are not evaluated."""
    return Finding("warning", code, template, values, direction="void")


def info(code: str, template: str, /, **values: Any) -> Finding:
    """An assumption or choice that a reviewer should know of."""
    return Finding("info", code, template, values)


class InputError(ValueError):
    """Refused input. `findings` lists every problem found."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings if finding.severity == "error")


def errors_among(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def first_error(refusal: InputError) -> Phrase:
    """Return the text of the first error, to be given as the cause in another message."""
    return errors_among(refusal.findings)[0].words


def refuse_if_errors(findings: Iterable[Finding]) -> None:
    """Raise with all the findings, warnings included, when any is an error."""
    findings = list(findings)
    if errors_among(findings):
        raise InputError(*findings)


@contextmanager
def located(*, file: str | None = None, key: str | None = None) -> Iterator[None]:
    """Give a place to the problems raised inside, where they have none."""
    try:
        yield
    except InputError as refusal:
        raise InputError(*(finding.at(file=file, key=key) for finding in refusal.findings)) from None


@contextmanager
def collected(findings: list[Finding]) -> Iterator[None]:
    """Add the problems raised inside to a list and go on, so that all are reported at once."""
    try:
        yield
    except InputError as refusal:
        findings.extend(refusal.findings)


def nearest(word: str, valid: Iterable[str]) -> str:
    """The valid name most like a mistyped one."""
    by_folded = {name.lower(): name for name in valid}
    matches = get_close_matches(word.lower(), by_folded, n=1, cutoff=0)
    return by_folded[matches[0]] if matches else ""


def unknown_name(code: str, word: str, valid: Iterable[str]) -> Finding:
    valid = list(valid)
    if not valid:
        return error(code, "'{word}' is not defined. Define it, or remove this mention of it.", word=word)
    return error(
        code,
        "'{word}' is not known here. Did you mean '{nearest}'? The choices are: {valid}.",
        word=word,
        nearest=nearest(word, valid),
        valid=", ".join(valid),
    )
