"""From bytes to text, for every file that users write."""

import codecs
import re

from resguardo.findings import InputError, error

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows, DOS and Mac pages for Western Europe. They differ only in letters, never in digits.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_SPANISH_LETTERS = re.compile("[áéíóúñüÁÉÍÓÚÑ³²º]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes) -> str:
    """Text with \\n line ends and no byte-order mark, from any of the usual encodings."""
    text = _decode(content)
    if text is None or _CONTROL.search(text):
        raise InputError(
            error(
                "file.not_text",
                "This is not a text file, or it is damaged. Save it again from the program that made it, "
                "as text or CSV.",
            )
        )
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode(content: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:4000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-be" if start[0::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            return None
    page = max(_CODE_PAGES, key=lambda page: len(_SPANISH_LETTERS.findall(start.decode(page, "replace"))))
    return content.removeprefix(codecs.BOM_UTF8).decode(page, "replace")
