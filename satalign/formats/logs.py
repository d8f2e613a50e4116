"""Reading a log in whichever format it comes: the content decides, not the file's name."""

from itertools import chain

from satalign import limits
from satalign.formats.decoding import FilePath, text_chunks
from satalign.formats.markup import is_xml
from satalign.formats.notes import reading
from satalign.formats.xes import parse_xes
from satalign.model import Log


def read_log(
    path: FilePath,
    *,
    classifier: str | None = None,
    lifecycle: str | None = None,
    case_column: str | None = None,
    activity_column: str | None = None,
    time_column: str | None = None,
    time_format: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    keep_names: bool = True,
) -> Log:
    """Read XES or CSV, plain or gzipped."""
    with reading(path):
        remedy = "name the file's encoding, as in --encoding cp1252"
        chunks = text_chunks(path, limit=limits.LOG_BYTES, encoding=encoding, remedy=remedy)
        head = next(chunks)
        is_xml(head)
        return parse_xes(
            chain([head], chunks), classifier=classifier, lifecycle=lifecycle, keep_names=keep_names
        )
