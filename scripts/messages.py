"""Has Babel extract every text that a user may be shown, and keeps each language's catalogue in step with them.

    python scripts/messages.py

It adds new texts untranslated, drops unused ones, and lists what is left to translate.
"""

import json
import re
from pathlib import Path

import yaml
from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
_HEADER = 'msgid ""\nmsgstr "Language: {language}\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'
# The calls that hold a text, each with the position of that argument.
_KEYWORDS = dict.fromkeys(("N_", "phrase", "say"), (1,))
_KEYWORDS |= dict.fromkeys(("error", "unsafe", "safe", "neutral", "voiding", "info"), (2,))
_SOURCES = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
# Texts that are data: the files, how to load them, and the keys that hold one.
_DATA = (
    ("expectations/*.json", json.loads, ("description",)),
    ("rules/*.yaml", yaml.safe_load, ("title", "basis")),
    ("dams/*.yaml", yaml.safe_load, ("note",)),
)


def _texts_in(content, keys):
    for key, value in content.items() if isinstance(content, dict) else enumerate(content):
        if isinstance(value, dict | list):
            yield from _texts_in(value, keys)
        elif key in keys:
            yield value


def find_messages():
    """Each text, with the first file that has it."""
    found = [
        (text, f"{folder}/{Path(path).as_posix()}")
        for folder in ("src", "flows", "tasks")
        for path, _, text, *_ in extract_from_dir(ROOT / folder, _SOURCES, {"**.html": {"silent": "false"}}, _KEYWORDS)
    ]
    for pattern, load, keys in _DATA:
        for path in sorted((ROOT / "config").glob(pattern)):
            texts = _texts_in(load(path.read_text(encoding="utf-8")), keys)
            found += [(text, path.relative_to(ROOT).as_posix()) for text in texts]
    # Babel also takes a key for a text, as in `say(titles["kind"])`, and a text may be nothing but its values.
    has_words = re.compile(r"[A-Za-z]{2}")
    return {text: place for text, place in reversed(found) if has_words.search(re.sub(r"\{[^{}]*\}", "", text))}


def update(path, messages):
    """Returns the texts with no translation."""
    known = {}
    for other in path.parent.glob("*.po"):
        with other.open("rb") as file:
            known |= {message.id: message.string for message in read_po(file) if message.string}
    catalogue = Catalog(locale=path.parent.name, fuzzy=False)
    for text, place in sorted(messages.items(), key=lambda message: message[::-1]):
        catalogue.add(text, known.get(text, ""), [(place, None)]).flags.clear()
    with path.open("wb") as file:
        file.write(_HEADER.format(language=path.parent.name).encode())
        write_po(file, catalogue, width=0, omit_header=True)
    return [text for text in messages if text not in known]


if __name__ == "__main__":
    for folder in (ROOT / "config/locale").iterdir():
        missing = update(folder / "messages.po", find_messages())
        print(*missing, f"{folder.name}: {len(missing)} still to translate", sep="\n")
