"""Finds every text that a user may be shown, and keeps the gettext catalogues in step with them.

    python scripts/messages.py [SUBJECT]...

It adds new texts untranslated, drops unused ones, and counts what is left to do.
"""

import ast
import json
import re
import sys
from collections import defaultdict
from pathlib import Path

import yaml
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

ROOT = Path(__file__).parent.parent
LOCALE = ROOT / "config/locale"
_HEADER = 'msgid ""\nmsgstr "Language: {language}\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'
# The position of the template among each function's arguments. Functions that pass one on are found from these.
_TAKERS = {"phrase": 0, "say": 0, **dict.fromkeys(("error", "unsafe", "safe", "neutral", "voiding", "info"), 1)}
# One catalogue for each subject, by the first pattern that a text's file matches.
_SUBJECTS = {
    "records": r"records|expectations|ingest|validate",
    "general": r"^src/resguardo/(cli/(?!fit)|api/|store/)|risk|remed",
    "frequency": r"frequency|fit|study|continuous|floods/pattern|sanity|volumes|estimates|cross_|dam/floods|ungaug",
    "spillways": r"spillway|outlet|operation|gate|chute|reservoir|hydraulics|curve_plaus",
    "freeboard": r"wave|wind|levels|section|rules|freeboard|stability|body|gravity|rockfill|overflow"
    r"|sediment|supply|shoreline|exposure",
    "rain": r"rain|storm|runoff|river|basin|downstream|upstream|floods|hydrograph|network|observed|routing"
    r"|duration|losses|response|reaches|calibration|idf|pmp",
}


class _Source:
    """The templates of one Python file: literals, and names or tables that hold literals."""

    def __init__(self, path):
        self.path, self.tree = path, ast.parse(path.read_bytes())
        self.scopes = {}
        for scope in (node for node in ast.walk(self.tree) if isinstance(node, ast.FunctionDef)):
            self.scopes |= {node: [scope, *self.scopes.get(scope, [])] for node in ast.walk(scope) if node is not scope}
        # As in `note = info if ... else warning`.
        assigned = (one for one in ast.walk(self.tree) if isinstance(one, ast.Assign))
        choices = (one for one in assigned if isinstance(one.value, ast.IfExp))
        self.aliases = {ast.unparse(one.targets[0]): getattr(one.value.body, "id", None) for one in choices}

    def arguments(self, takers):
        for call in (node for node in ast.walk(self.tree) if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
            position = takers.get((self.path, name), takers.get(self.aliases.get(name, name)))
            if position is not None and len(call.args) > position:
                yield call.args[position]

    def passing_on(self, argument):
        """The function that takes this template as an argument of its own, and at which position."""
        for scope in self.scopes.get(argument, []) if isinstance(argument, ast.Name) else ():
            names = [one.arg for one in (*scope.args.posonlyargs, *scope.args.args) if one.arg != "self"]
            if argument.id in names:
                yield (self.path, scope.name) if scope.name.startswith("_") else scope.name, names.index(argument.id)

    def literals(self, node):
        """None stands for a template that is put together at run time, and so cannot be translated."""
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ast.JoinedStr | ast.BinOp):
            yield None
        elif isinstance(node, ast.Name):
            for value in self._assigned(node):
                yield from self.literals(value)
        else:
            for part in _alternatives(node):
                yield from self.literals(part)

    def _assigned(self, name):
        for scope in [*self.scopes.get(name, []), self.tree]:
            found = []
            for node in self.tree.body if scope is self.tree else ast.walk(scope):
                for target in getattr(node, "targets", [getattr(node, "target", None)]):
                    if isinstance(node, ast.AugAssign) and getattr(target, "id", None) == name.id:
                        found.append(ast.BinOp())
                    elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value is not None:
                        both = isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple)
                        pairs = zip(target.elts, node.value.elts, strict=False) if both else [(target, node.value)]
                        found += [value for one, value in pairs if getattr(one, "id", None) == name.id]
            if found:
                return found
        return []


def _alternatives(node):
    if isinstance(node, ast.IfExp):
        return [node.body, node.orelse]
    if isinstance(node, ast.Dict | ast.BoolOp):
        return node.values
    if isinstance(node, ast.Subscript):
        return [node.value]
    is_lookup = isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "get"
    return [node.func.value, *node.args[1:]] if is_lookup else []


def _in_python():
    sources = [_Source(path) for folder in ("src", "flows", "tasks") for path in sorted((ROOT / folder).rglob("*.py"))]
    takers, known = dict(_TAKERS), 0
    while known != len(takers):
        known = len(takers)
        for source in sources:
            for argument in list(source.arguments(takers)):
                takers = dict(source.passing_on(argument)) | takers
    for source in sources:
        for argument in source.arguments(takers):
            yield from ((text, source.path, argument.lineno) for text in source.literals(argument))


def templates():
    for path in sorted((ROOT / "src/resguardo/report/templates").glob("*.html")):
        yield path, Environment().parse(path.read_text(encoding="utf-8"))


def _in_templates():
    for path, tree in templates():
        calls = [call for call in tree.find_all(nodes.Call) if getattr(call.node, "name", None) in ("say", "phrase")]
        headers = [row.items[0] for row in tree.find_all(nodes.Tuple) if len(row.items) > 1]
        for node in [call.args[0] for call in calls] + headers:
            for one in (node.expr1, node.expr2) if isinstance(node, nodes.CondExpr) else (node,):
                text = getattr(one, "value", None)
                if isinstance(one, nodes.Concat) and node not in headers:
                    yield None, path, one.lineno
                elif isinstance(text, str) and not (node in headers and re.fullmatch(r"[a-z0-9_.]*", text)):  # a key
                    yield text, path, one.lineno


def _in_configuration():
    def texts(content, keys):
        for key, value in content.items() if isinstance(content, dict) else enumerate(content):
            if isinstance(value, dict | list):
                yield from texts(value, keys)
            elif key in keys:
                yield value

    files = (
        ("expectations/*.json", json.loads, ("description",)),
        ("rules/*.yaml", yaml.safe_load, ("title", "basis")),
        ("dams/*.yaml", yaml.safe_load, ("note",)),
    )
    for pattern, load, keys in files:
        for path in sorted((ROOT / "config").glob(pattern)):
            yield from ((text, path, 1) for text in texts(load(path.read_text(encoding="utf-8")), keys))


def find_messages():
    """The first file of each text, and the places where one is put together at run time."""
    messages, glued = {}, []
    for text, path, line in (*_in_python(), *_in_templates(), *_in_configuration()):
        place = path.relative_to(ROOT).as_posix()
        if text is None:
            glued.append(f"{place}:{line}")
        elif re.search(r"[A-Za-z]{2}", re.sub(r"\{[^{}]*\}", "", text)):
            messages.setdefault(text, place)
    return messages, glued


def update(language, messages, only):
    """Returns the number of texts with no translation in each catalogue."""
    known = {}
    for path in (LOCALE / language).glob("*.po"):
        with path.open("rb") as file:
            known |= {message.id: message.string for message in read_po(file) if message.string}
    subjects = defaultdict(list)
    for text, place in messages.items():
        subject = next((name for name, pattern in _SUBJECTS.items() if re.search(pattern, place)), "general")
        if not only or subject in only:
            subjects[subject].append((text, place))
    for subject, texts in subjects.items():
        catalogue = Catalog(locale=language, fuzzy=False)
        for text, place in texts:
            catalogue.add(text, known.get(text, ""), [(place, None)]).flags.clear()
        with (LOCALE / language / f"{subject}.po").open("wb") as file:
            file.write(_HEADER.format(language=language).encode())
            write_po(file, catalogue, width=0, omit_header=True)
    return {subject: sum(text not in known for text, _ in texts) for subject, texts in subjects.items()}


if __name__ == "__main__":
    found, unfit = find_messages()
    for where in dict.fromkeys(unfit):
        print(f"{where}: write this text as one literal template")
    for folder in LOCALE.iterdir():
        print(folder.name, "still to translate:", update(folder.name, found, sys.argv[1:]))
