"""Reading a log in whichever format it comes: the content decides, not the file's name."""

from itertools import chain

from satalign import limits
from satalign.errors import InputError
from satalign.formats.decoding import FilePath, text_chunks
from satalign.formats.logs.xes import parse_xes
from satalign.formats.markup import is_xml
from satalign.formats.models.tree_strings import is_model_string
from satalign.formats.notes import reading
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
    """Read XES or CSV, plain or gzipped.

    `classifier` is the title of one in the log, or attribute keys joined by `+`. `lifecycle` is
    `all`, or the values to keep, such as `complete`. Columns go by name, or by number from 1;
    `time_column="none"` keeps the order of the rows. `time_format` is `day-first`, `month-first`,
    `year-first` or a `strptime` pattern. Without `keep_names`, XES takes memory by variant only.
    """
    with reading(path):
        remedy = "name the file's encoding, as in --encoding cp1252"
        rest = text_chunks(path, limit=limits.LOG_BYTES, encoding=encoding, remedy=remedy)
        head = next(rest)
        chunks = chain([head], rest)
        if is_xml(head):
            if {case_column, activity_column, time_column, time_format, separator} != {None}:
                raise InputError(
                    "this is XES, which has no columns; --classifier chooses its activities"
                )
            return parse_xes(
                chunks, classifier=classifier, lifecycle=lifecycle, keep_names=keep_names
            )
        if is_model_string(head):
            raise InputError("this is a model, where a log is needed; the model comes first")
        # XES, the common case, should not wait for the patterns of times to compile.
        from satalign.formats.logs.columns import TableOptions
        from satalign.formats.logs.csv_logs import parse_csv

        options = TableOptions(
            classifier=classifier,
            lifecycle=lifecycle,
            case_column=case_column,
            activity_column=activity_column,
            time_column=time_column,
            time_format=time_format,
        )
        return parse_csv(chunks, options, separator=separator, keep_names=keep_names)
