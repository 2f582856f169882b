"""What a release offered stays on offer. A line of public-surface.txt is never removed or edited.

To make something new public, add its line: `python tests/promises/test_public_surface.py` adds all that are missing.
"""

import inspect
from pathlib import Path

import typer

import resguardo
from resguardo.cli.commands import app
from resguardo.dam.model import Dam
from resguardo.dam.rules.rule_set import RuleSet
from resguardo.dam.schedule import WorkspaceSettings

LISTED = Path(__file__).with_name("public-surface.txt")


def python_names():
    for name in resguardo.__all__:
        yield f"python {name}"
        function = getattr(resguardo, name)
        parameters = inspect.signature(function).parameters.values() if inspect.isfunction(function) else ()
        for position, parameter in enumerate(parameters):
            place = "" if parameter.kind >= parameter.KEYWORD_ONLY else f" at {position}"
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            yield f"python {name} {parameter.name}{place}{'' if callable(parameter.default) else default}"


def flags():
    root = typer.main.get_command(app)
    for name, command in {"resguardo": root, **root.commands}.items():
        yield f"command {name}"
        for parameter in command.params:
            yield from (f"command {name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))


def keys(schema, definitions, path):
    """Each key by its path, with its choices, its default and the unit of a bare number."""
    schema = definitions[schema["$ref"].rpartition("/")[2]] | schema if "$ref" in schema else schema
    if "unit" in schema:
        yield f"{path} in {schema['unit']}"
    for choice in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{path} is {choice}"
    for option in (*schema.get("anyOf", []), *schema.get("oneOf", [])):
        yield from keys(option, definitions, path)
    for inner in (schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from keys(inner, definitions, f"{path}.*")
    properties = schema.get("properties", {})
    kind = properties.get("kind", {}).get("const")
    for name, inner in properties.items():
        key = f"{path}[{kind}].{name}" if kind else f"{path}.{name}"
        yield key
        if not isinstance(inner.get("default"), dict | None):
            yield f"{key} = {inner['default']!r}"
        if name in schema.get("required", []):
            yield f"{key} is required"
        yield from keys(inner, definitions, key)


def offered():
    schemas = {"dam": Dam, "rules": RuleSet, "workspace": WorkspaceSettings}
    lines = {*python_names(), *flags()}
    for file, model in schemas.items():
        schema = model.model_json_schema()
        lines |= set(keys(schema, schema["$defs"], file))
    return lines


def listed():
    return set(LISTED.read_text(encoding="utf-8").splitlines())


def test_everything_released_is_still_offered():
    assert sorted(line for line in listed() - offered() if not line.endswith(" is required")) == []


def test_nothing_becomes_public_or_required_by_accident():
    assert sorted(offered() - listed()) == []


if __name__ == "__main__":
    LISTED.write_text("".join(f"{line}\n" for line in sorted(listed() | offered())), encoding="utf-8")
