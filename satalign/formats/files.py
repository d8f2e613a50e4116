"""Reading small text files, and writing files and folders whole or not at all."""

import errno
import filecmp
import json
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from satalign import limits
from satalign.errors import InputError
from satalign.formats.decoding import FilePath, text_chunks
from satalign.formats.notes import quote, reading

_DRAFT = ".satalign-{}.part"
_DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/self/fd/\d+")
_JSON_SLIPS = {
    r"[“”„‘’']": 'JSON needs straight double quotes (")',
    r"//|/\*|#": "JSON has no comments",
    r"True|False|None": "JSON spells these true, false and null",
}


def read_text(path: FilePath) -> str:
    """The text of a file, with `\\n` for each line end. An empty file is refused."""
    with reading(path):
        return "".join(text_chunks(path)).replace("\r\n", "\n").replace("\r", "\n")


def read_json(path: FilePath, *, parse_float: Callable[[str], object] = float) -> Any:
    """Read strict JSON. A repeated key is refused, since one of its values would be lost."""
    text = read_text(path)
    with reading(path):
        _check_depth(text)
        try:
            value = json.loads(
                text,
                object_pairs_hook=_unique_keys,
                parse_constant=_no_constant,
                parse_float=parse_float,
                parse_int=_integer,
            )
            if "\\u" in text:
                json.dumps(value, ensure_ascii=False, default=str).encode()
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno}, column {error.colno}: not valid JSON: {_slip(error)}"
            ) from None
        except UnicodeEncodeError:
            raise InputError("a \\u escape gives only half of a character") from None
        return value


def _check_depth(text: str) -> None:
    """The standard parser recurses, so measure the depth before it runs."""
    depth, deepest = 0, limits.DOCUMENT_DEPTH.maximum
    for token in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])', text):
        depth += bool(token[1]) - bool(token[2])
        if depth > deepest:
            limits.DOCUMENT_DEPTH.check(depth, "the JSON")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quote(key)} occurs twice in one object")
        found[key] = value
    return found


def _no_constant(name: str) -> NoReturn:
    raise InputError(f"{name} is not a JSON number")


def _integer(digits: str) -> int:
    try:
        return int(digits)
    except ValueError:
        raise InputError(f"the number {quote(digits)} has too many digits") from None


def _slip(error: json.JSONDecodeError) -> str:
    """Name the usual slips of a typed file; the parser only says what it expected."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if re.match(r",\s*[\]}]", before[-1:] + after) or re.match(r",\s*[\]}]", after):
        return "remove the comma before the closing bracket"
    if re.search(r":\s*\d+,\Z", before[-40:]) and after[:1].isdigit():
        return "write a decimal point, not a comma"
    if re.match(r"/\d", after):
        return 'put a fraction in quotes, as in "3/2"'
    for pattern, advice in _JSON_SLIPS.items():
        if re.match(pattern, after):
            return advice
    found = f"found {quote(after[:12])}" if after else "the file ends"
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')} ({found})"


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write a file whole or not at all. Text is written as UTF-8."""
    with _whole_file(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def write_lines(path: FilePath, lines: Iterable[str]) -> None:
    """Stream lines to a file, whole or not at all; a name that ends in `.gz` or `.xz` is packed."""
    encoded = (f"{line}\n".encode() for line in lines)
    with _whole_file(path) as file:
        suffix = Path(path).suffix.lower()
        if suffix not in (".gz", ".xz"):
            file.writelines(encoded)
            return
        import gzip
        import lzma

        # With no name and no time in its header, the same lines give the same bytes.
        xz = suffix == ".xz"
        with lzma.open(file, "wb") if xz else gzip.GzipFile("", "wb", 9, file, 0) as packed:
            while batch := b"".join(islice(encoded, 10_000)):
                packed.write(batch)


@contextmanager
def _whole_file(path: FilePath) -> Iterator[BinaryIO]:
    with _writing(path):
        given = Path(path)
        if _DESCRIPTOR.fullmatch(str(given)) or (given.exists() and not given.is_file()):
            with given.open("ab") as device:  # a pipe or an open stream must not be replaced
                yield device
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):  # renaming would get round that
            raise PermissionError(errno.EACCES, "the file is read-only")
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _draft(target.parent)
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def whole_folder(folder: FilePath, *, overwrite: bool = False) -> Iterator[Path]:
    """Yield an empty draft folder, whose content moves to `folder` if the block ends well.

    A folder that holds anything but that very content is refused. With `overwrite`, entries of
    the same names are replaced and all others are kept.
    """
    with _writing(folder):
        target = Path(os.path.realpath(folder))
        if target.exists() and not target.is_dir():
            raise InputError(f"{folder}: this is a file, where a folder is needed")
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _draft(target if target.exists() else target.parent)
        try:
            draft.mkdir()
            yield draft
            if not target.exists():
                draft.rename(target)
                return
            if not overwrite and (other := _first_difference(target, draft)):
                raise InputError(
                    f"{folder}: the folder holds something else ({quote(other)}); "
                    "choose another folder, or pass --overwrite"
                )
            _move_in(draft, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _first_difference(folder: Path, draft: Path) -> str | None:
    """The name of an entry of `folder` that the draft does not hold in the same form."""
    stack = [folder]
    while stack:
        old = stack.pop()
        new = draft / old.relative_to(folder)
        if old.is_dir() and new.is_dir():
            entries = sorted(old.iterdir(), reverse=True)
            stack += [entry for entry in entries if not entry.match(_DRAFT.format("*"))]
        elif not (old.is_file() and new.is_file() and filecmp.cmp(old, new, shallow=False)):
            return str(old.relative_to(folder))
    return None


def _move_in(draft: Path, folder: Path) -> None:
    """All old entries leave before a new one comes, so that not even a kill mixes the two."""
    names = sorted(entry.name for entry in draft.iterdir())
    attic = _draft(draft)
    attic.mkdir()
    moves = [(folder / name, attic / name) for name in names if os.path.lexists(folder / name)]
    moves += [(draft / name, folder / name) for name in names]
    begun = []
    try:
        for source, destination in moves:
            begun.append((source, destination))
            source.rename(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.rename(source)
        raise


def _draft(folder: Path) -> Path:
    return folder / _DRAFT.format(os.urandom(6).hex())


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except UnicodeEncodeError as error:
        text = error.object[max(error.start - 20, 0) : error.end + 20]
        raise InputError(f"{path}: cannot write the lone surrogate in {quote(text)}") from None
    except OSError as error:
        in_the_way = isinstance(error, FileExistsError)
        cause = "a file stands where its folder should be" if in_the_way else error.strerror
        raise InputError(f"{path}: cannot write: {cause or error}") from None
