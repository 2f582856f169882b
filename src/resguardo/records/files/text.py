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
_SPANISH_LETTERS = re.compile("[áéíóúñü³²º]|(?<![a-z])[ÁÉÍÓÚÑ]")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xc3[\x81\x89\x8d\x91\x93\x9a]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A))]


def decode(content: bytes) -> str:
    """Text with \\n line ends and no byte-order mark, from any of the usual encodings."""
    text = _decode(content)
    if text is None or any(control in text for control in _CONTROLS):
        raise InputError(
            error(
                "file.not_text",
                "This is not a text file, or it is damaged. Save it again from the program that made it, "
                "as text or CSV.",
            )
        )
    text = text.replace("\ufeff", "").replace("\xa0", " ")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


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
    if _UTF8_LETTER.search(start):  # UTF-8 that an older program has added to
        text = content.decode("utf-8", "surrogateescape")
        return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    page = max(_CODE_PAGES, key=lambda page: len(_SPANISH_LETTERS.findall(start.decode(page, "replace"))))
    return content.removeprefix(codecs.BOM_UTF8).decode(page, "replace")
