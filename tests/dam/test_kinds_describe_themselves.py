"""Each outlet, loss model and wave method is one object and its registration. No other code asks which kind it is."""

import ast
import re

import pytest

from resguardo.dam.remedies import NewSpillway, Remedies
from resguardo.dam.runoff.losses import FITTED_LOSSES, LOSS_MODELS, Losses
from resguardo.dam.spillways.outlets import NEW_SPILLWAYS, OUTLETS, Outlet
from resguardo.dam.waves.waves import METHODS
from resguardo.methods.spillways.gates import GateLaw
from resguardo.methods.spillways.rating import Rating
from support import ROOT

SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for folder in ("src", "flows", "tasks")
    for path in (ROOT / folder).rglob("*")
    if path.suffix in (".py", ".html")
}
OUTLET_REGISTER = "src/resguardo/dam/spillways/outlets/__init__.py"
# A loss model has its formula in `methods/`, its keys in the dam file, and its line in `Losses`.
LOSS_KEYS = {"src/resguardo/dam/runoff/infiltration.py", "src/resguardo/dam/runoff/losses.py"}
# These names of kinds are also the names of other things, such as a table of flows or a column.
COMMON_WORDS = {"table", "constant", "curve_number"}
OTHER_MEANINGS = {
    "orifice": (
        "src/resguardo/methods/spillways/gates.py",
        "src/resguardo/report/sections/spillways/",
    ),  # the formula of a gate
    **dict.fromkeys(NEW_SPILLWAYS, ("src/resguardo/report/sections/remedies/",)),  # the key of a remedy
    "CurveNumber": ("src/resguardo/methods/runoff/calibration.py",),  # every recorded storm shows its curve number
}


def file_of(kind):
    return f"src/{kind.__module__.replace('.', '/')}.py"


def is_named(name, class_name, path):
    """Whether the file has the name in quotes, or uses the class in its code."""
    text = SOURCES[path]
    if name not in COMMON_WORDS and re.search(f"""["']{name}["']""", text):
        return not path.startswith(OTHER_MEANINGS.get(name, ()))
    if path.endswith(".py") and class_name in text and not path.startswith(OTHER_MEANINGS.get(class_name, ())):
        nodes = ast.walk(ast.parse(text))
        return any(class_name in (getattr(node, key, None) for key in ("id", "attr", "name")) for node in nodes)
    return False


def files_that_name(name, kind):
    return {path for path in SOURCES if is_named(name, kind.__name__, path)}


@pytest.mark.parametrize("name", OUTLETS)
def test_an_outlet_is_named_only_in_its_module_and_its_registration(name):
    assert files_that_name(name, OUTLETS[name]) == {file_of(OUTLETS[name]), OUTLET_REGISTER}


@pytest.mark.parametrize("name", LOSS_MODELS)
def test_a_loss_model_is_named_only_in_its_module_and_its_registration(name):
    files = files_that_name(name, LOSS_MODELS[name])
    assert len(files & LOSS_KEYS) == 1
    assert files - LOSS_KEYS == {file_of(LOSS_MODELS[name])}


@pytest.mark.parametrize("name", METHODS)
def test_no_stage_and_no_template_names_a_wave_method(name):
    named = re.compile(rf"""\.{name}\b|["']{name}["']""")
    folders = ("tasks/waves/", "tasks/rules/", "tasks/doubts/", "src/resguardo/report/sections/waves/")
    assert [path for path, text in SOURCES.items() if path.startswith(folders) and named.search(text)] == []


def test_no_stage_asks_which_class_an_outlet_belongs_to():
    bases = {base.__name__ for kind in OUTLETS.values() for base in kind.__mro__ if "outlets" in base.__module__}
    asks = re.compile(rf"isinstance\(.*\b({'|'.join(bases)})\b")
    assert [path for path, text in SOURCES.items() if asks.search(text)] == []


def test_no_code_asks_which_class_a_rating_or_a_gate_law_belongs_to():
    def with_heirs(kind):
        return [kind.__name__, *(name for heir in kind.__subclasses__() for name in with_heirs(heir))]

    asks = re.compile(rf"isinstance\(.*\b({'|'.join([*with_heirs(Rating), *with_heirs(GateLaw)])})\b")
    assert [path for path, text in SOURCES.items() if asks.search(text)] == []


def test_every_kind_has_a_title_of_its_own():
    for register in (OUTLETS, LOSS_MODELS, FITTED_LOSSES):
        assert len({kind.title for kind in register.values()}) == len(register)


@pytest.mark.parametrize("kind", OUTLETS.values())
def test_an_outlet_with_its_own_checks_or_tables_says_so(kind):
    """Otherwise the stage that makes its checks would not run."""
    overrides = any(getattr(kind, key) is not getattr(Outlet, key) for key in ("checks", "checks_at", "working_tables"))
    assert kind.has_own_working == overrides


def test_every_design_of_a_new_spillway_has_its_key_under_remedies():
    assert list(NEW_SPILLWAYS) == [
        key for key, field in Remedies.model_fields.items() if field.annotation is NewSpillway
    ]


def test_every_loss_model_has_keys_and_a_header_for_each_parameter():
    covers = [{"share": 0.3, "curve_number": 55}, {"share": 0.7, "curve_number": 90}]
    typed = [
        {"curve_number": 75, "moisture": "wet"},
        {"covers": covers, "average": "runoff"},
        {"initial": 12, "constant": 3},
        {"horton": {"initial_rate": 40, "final_rate": 4, "decay": 2}},
        {"philip": {"conductivity": 4, "sorptivity": 15}},
        {"green_ampt": {"conductivity": 4, "suction": 90, "deficit": 0.25}},
    ]
    models = [Losses(**keys).to_model() for keys in typed]
    assert [type(model) for model in models] == list(LOSS_MODELS.values())
    for model in models:
        assert list(model.headers) == list(model.parameters())


@pytest.mark.parametrize("family", FITTED_LOSSES.values())
def test_a_fitted_model_is_rebuilt_from_its_stored_row(family):
    model = family.make(*family.starts[-1])
    assert family.of_row({"response": "nash", "storage_h": 2.0, **model.parameters()}) == model
