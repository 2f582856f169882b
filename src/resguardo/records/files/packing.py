"""Unpacking gzip and zip, within the size limit."""

import gzip
import io
import zipfile
import zlib

from resguardo.findings import N_, InputError, error
from resguardo.sources import LARGEST_FILE_BYTES, too_large

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def unpack(content: bytes) -> bytes:
    """The file inside a gzip or a zip of one file. Any other file, workbooks included, comes back as it is."""
    files = unpack_all(content)
    if len(files) != 1:
        text = N_("This zip holds {count} files. Unpack it, and give the one to read.")
        raise InputError(error("file.archive", text, count=len(files)))
    return next(iter(files.values()))


def unpack_all(content: bytes) -> dict[str, bytes]:
    """The files of a zip by name, with those of the zips inside it. A file that is no zip has no name."""
    try:
        if content.startswith(_GZIP):
            content = _gunzip(content)
        if len(content) > LARGEST_FILE_BYTES:
            raise too_large()
        files: dict[str, bytes] = {}
        for name, member in _unzip("", content, LARGEST_FILE_BYTES).items():
            inner = _unzip(name, member, LARGEST_FILE_BYTES - sum(map(len, files.values())))
            files |= {f"{name}/{own}" if own in files else own: one for own, one in inner.items()}
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError) as problem:
        raise (problem if isinstance(problem, InputError) else damaged()) from None
    return files


def is_workbook(unpacked: bytes) -> bool:
    return unpacked.startswith((_ZIP, _OLD_OFFICE))


def damaged() -> InputError:
    text = N_("The file is damaged, cut short or protected by a password. Download it or save it again.")
    return InputError(error("file.damaged", text))


def _gunzip(content: bytes) -> bytes:
    with gzip.open(io.BytesIO(content)) as file:
        # The size is measured first, so that a file that is too large is never loaded.
        while file.read(1 << 22):
            if file.tell() > LARGEST_FILE_BYTES:
                raise too_large()
    return gzip.decompress(content)


def _unzip(name: str, content: bytes, most_bytes: int) -> dict[str, bytes]:
    if not content.startswith(_ZIP):
        return {name: content}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if sum(member.file_size for member in members) > most_bytes:
            raise too_large()
        names = [member.filename for member in members if not member.filename.startswith("__MACOSX")]
        if {"[Content_Types].xml", "content.xml"} & set(names):
            return {name: content}
        return {one: archive.read(one) for one in names}
