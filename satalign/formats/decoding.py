"""From the bytes of a file to its text: the one place that unpacks and decodes."""

import codecs
import io
import os
import re
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from satalign import limits
from satalign.errors import InputError
from satalign.formats.notes import note, quote

FilePath = str | os.PathLike[str]

_CHUNK = 1 << 18
_XZ = b"\xfd7zXZ"
_ANY_RATIO = 1 << 24  # so few unpacked bytes do no harm, however well they were packed
_MARKS = {  # UTF-32 comes first, as one of its marks begins with one of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FOREIGN = {
    b"PK\x03\x04": "a zip archive or an Excel workbook; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    _XZ: "packed twice; unpack it",
    b"BZh91AY": "packed with bzip2; unpack it, or use gzip",
    b"\x1f\x8b": "packed twice; unpack it",
    b"version https://git-lfs": "a Git LFS pointer; fetch the real file with `git lfs pull`",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']""")


def text_chunks(
    path: FilePath,
    *,
    limit: limits.Limit = limits.FILE_BYTES,
    encoding: str | None = None,
    errors: str = "strict",
    remedy: str = "save the file as UTF-8",
) -> Iterator[str]:
    """Stream a file's text, packed or not, with its line ends untouched. Pipes work too.

    The encoding is the first of: a byte-order mark, `encoding`, an XML declaration, UTF-8.
    The first chunk is not empty, and is long enough to tell the format by.
    """
    blocks = _blocks(Path(path), limit)
    head = next(blocks, b"")
    for magic, kind in _FOREIGN.items():
        if head.startswith(magic):
            raise InputError(f"the file is {kind}")
    chunks = _decode(chain([head], blocks), _encoding(head, encoding), errors, remedy)
    first = next(chunks).lstrip("\ufeff")
    if "\0" in first:
        raise InputError("the file is not text: it holds a zero byte")
    if len(head) < _CHUNK:
        first += "".join(chunks)
        if not first.strip():
            raise InputError("the file is empty")
    yield first
    yield from chunks


def _blocks(path: Path, limit: limits.Limit) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            limit.check(os.fstat(file.fileno()).st_size, "the file")
            packed = file.peek(5).startswith((b"\x1f\x8b", _XZ))
            size = 0
            for block in _unpack(file) if packed else iter(lambda: file.read(_CHUNK), b""):
                size += len(block)
                limit.check(size, "the unpacked file" if packed else "the file")
                yield block
    except FileNotFoundError:
        raise InputError("no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, where a file is needed") from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}") from None


class _Counted:
    """A stream that knows how much was read from it, which a pipe does not."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file, self.count = file, 0
        self.seek = file.seek

    def read(self, size: int) -> bytes:
        data = self._file.read(size)
        self.count += len(data)
        return data


def _unpack(file: io.BufferedReader) -> Iterator[bytes]:
    import gzip
    import lzma

    packed, size = _Counted(file), 0
    unpacker: Any
    kind, unpacker = ("xz", lzma.open) if file.peek(5).startswith(_XZ) else ("gzip", gzip.open)
    try:
        with unpacker(packed) as unpacked:
            while block := unpacked.read(_CHUNK):
                size += len(block)
                if size > _ANY_RATIO:
                    limits.PACKING_RATIO.check(size / packed.count, f"the {kind} file")
                yield block
    except (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError) as error:
        raise InputError(f"the {kind} file is damaged or cut short: {error}") from None


def _encoding(head: bytes, wanted: str | None) -> str:
    chosen = None if wanted is None else _codec(wanted)
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    if chosen is not None:
        return chosen
    if re.match(rb"([^\0]\0){2}|(\0[^\0]){2}", head):
        return "utf-16-le" if head[0] else "utf-16-be"
    if not (declaration := _DECLARED.match(head)):
        return "utf-8"
    declared = _codec(declaration[1].decode())
    if declared.startswith("utf"):
        return "utf-8"  # we just read the declaration one byte per letter, so it is not UTF-16
    # ProM declares ISO-8859-1 whatever it writes, and legacy text is all but never valid UTF-8.
    if declared in ("iso8859-1", "cp1252", "ascii") and not head.isascii() and _is_utf8(head):
        note(f"the file declares {declaration[1].decode()} but holds UTF-8; reading it as UTF-8")
        return "utf-8"
    return declared


def _codec(name: str) -> str:
    try:
        "a".encode(name)  # refuses codecs that are not for text, such as zlib
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(f"the encoding {quote(name)} is unknown") from None


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeError:
        return False
    return True


def _decode(blocks: Iterator[bytes], encoding: str, errors: str, remedy: str) -> Iterator[str]:
    decoder, line = codecs.getincrementaldecoder(encoding)(errors), 1
    try:
        for block in blocks:
            text = decoder.decode(block)
            line += text.count("\n") or text.count("\r")
            yield text
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        before = error.object[: error.start]
        line += before.count(b"\n") or before.count(b"\r")
        raise InputError(
            f"line {line}: the byte 0x{error.object[error.start]:02x} is not valid in the "
            f"encoding {encoding}; {remedy}"
        ) from None
    except UnicodeError:
        raise InputError(f"the file is not in the encoding {encoding}; {remedy}") from None
