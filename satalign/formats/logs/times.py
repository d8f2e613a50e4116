"""A column of times, read by one pattern.

A parser that guesses value by value, as dateutil does, takes 01/02 as January and 13/02 as
February in the same column. Here each reading must fit the whole column.
"""

import re
from collections.abc import Callable, Collection
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from satalign.errors import InputError
from satalign.formats.notes import quote

_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
_DECIMALS = {"decimal-point": ".,", "decimal-comma": ",."}  # the decimal and the grouping mark
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "january januar janv",
            "february februar févr",
            "march märz mrz mars",
            "april avr",
            "may mai",
            "june juni juin",
            "july juli juil",
            "august août",
            "september sept",
            "october oktober",
            "november",
            "december dezember déc",
        ),
        1,
    )
    for full in names.split()
    for name in (full, full[:3])
    if name != "jui"
}
# Names that mean one offset everywhere; CST, IST and BST do not.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?(Z|[+-]\d\d:?\d\d)?)?")
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?)"
    r"(?:[.,](?P<fraction>\d+))?)?|(?= ?[ap]\.?m\b)) ?(?:(?P<half>[ap])\.?m\b\.?|uhr)? ?"
    rf"(?P<zone>{'|'.join(_ZONES)})?(?![a-z]) ?"
    r"(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?![\d:])"
)
_FILLER = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|\b(at|of|um)\b"
    r"|(?<=\d)(st|nd|rd|th)\b|(?<=\d)t |[年月日]"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[t _](\d\d):?(\d\d):?(\d\d)?(.*)")
_NANO = 10**9
_EPOCH = datetime(1, 1, 1)


class Instant(NamedTuple):
    """A point on a line. Two compare only if they are of one `kind`."""

    position: int | Decimal
    kind: str


Reading = dict[str, Instant]


def readings(
    texts: Collection[str], pattern: str | None, where: Callable[[str], str] = str
) -> dict[str, Reading]:
    """Every reading that fits all values, under its name for `--time-format`.

    `where` names the place of a value for an error. A column that reads in only
    one way, whatever the convention, has the name "".

    >>> list(readings(["01/02/2024", "01/03/2024"], None))
    ['day-first', 'month-first']
    >>> list(readings(["01/02/2024", "13/02/2024 9:30 pm"], None))
    ['day-first']
    """
    if pattern is not None:
        tiers = [{pattern: _parser(pattern)}]
    elif all(map(_ISO.fullmatch, texts)):
        tiers = [{"": _iso}, {"": partial(_spelled, "ymd")}]
    else:
        tiers = _candidates(texts)
    found: dict[str, Reading] = {}
    failures: list[tuple[int, str]] = []
    for tier in tiers:
        for name, parse in tier.items():
            reading: Reading = {}
            try:
                for text in texts:
                    reading[text] = parse(text)
            except (ValueError, ArithmeticError):
                failures.append((len(reading), text))
            else:
                found[name] = reading
        if found:
            first, *others = found.values()
            _check_kinds(first, where)
            return {"": first} if others and all(o == first for o in others) else found
    count, text = max(failures)
    like = " in the form of those before it" if count else ""
    problem = f"does not fit {quote(pattern)}" if pattern else f"is not a valid time{like}"
    raise InputError(
        f"{where(text)}: {quote(text)} {problem}; give --time-format, as in "
        "'%d/%m/%Y %H:%M', or keep the order of the rows with --time-column none"
    )


def _candidates(texts: Collection[str]) -> list[dict[str, Callable[[str], Instant]]]:
    """Groups of rival readings; a later group is tried only if no earlier one fits."""
    dates = {name: _parser(name) for name in _ORDERS}
    numbers = {name: _parser(name) for name in _DECIMALS}
    if all(re.match(r"\d\d-\d|\d{8}\Z", text) for text in texts):
        return [dates, numbers]
    # Unlike 06-11-11, 06/11/11 is not year-first unless no other reading fits.
    rare = {"year-first": dates.pop("year-first")}
    return [dates, rare, numbers]


def _parser(pattern: str) -> Callable[[str], Instant]:
    if pattern in _ORDERS:
        return partial(_spelled, _ORDERS[pattern])
    if pattern in _DECIMALS:
        return partial(_number, *_DECIMALS[pattern])
    if "%" not in pattern:
        raise InputError(
            f"--time-format is one of {', '.join([*_ORDERS, *_DECIMALS])}, or a pattern such as "
            f"'%d/%m/%Y %H:%M', not {quote(pattern)}"
        )

    def parse(text: str) -> Instant:
        try:
            return _instant(datetime.strptime(text, pattern))
        except re.error as error:
            raise ValueError(error) from None

    return parse


def _check_kinds(reading: Reading, where: Callable[[str], str]) -> None:
    examples = {instant.kind: text for text, instant in reversed(reading.items())}
    if len(examples) > 1:
        one, other, *_ = (f"{quote(t)} ({where(t)}) is {kind}" for kind, t in examples.items())
        raise InputError(
            f"{one} but {other}, so their order is open; make them alike, or keep the order "
            "of the rows with --time-column none"
        )


def _iso(text: str) -> Instant:
    return _instant(datetime.fromisoformat(text))


def _instant(moment: datetime) -> Instant:
    zoned = moment.tzinfo is not None
    since = moment - (_EPOCH.replace(tzinfo=UTC) if zoned else _EPOCH)
    return Instant(since // timedelta(microseconds=1) * 1000, _kind(dated=True, zoned=zoned))


def _kind(*, dated: bool, zoned: bool) -> str:
    if dated:
        return "a time with a zone" if zoned else "a time without a zone"
    return "a time of day with a zone" if zoned else "a time of day"


def _spelled(order: str, text: str) -> Instant:
    """A date, a time of day, or both; `order` settles a date that does not settle itself."""
    if len(text) > 100:
        raise ValueError(text)
    text = re.sub(r"\[[\w/+-]+\]\Z", "", " ".join(text.lower().replace("−", "-").split()))
    if compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}{}".format(*compact.groups("00"))
    text = re.sub(r"(?<=\d[ t])(\d\d?)[.h](\d\d)(?:\.(\d\d))?\Z", _colons, text)
    clock = _CLOCK.search(text)
    nanoseconds = _time_of_day(clock) if clock else 0
    rest = f"{text[: clock.start()].rstrip()} {text[clock.end() :]}" if clock else text
    if dated := bool(rest.strip()):
        day = _date(order, _FILLER.sub(" ", rest))
        nanoseconds += (day.toordinal() - 1) * 86400 * _NANO
    zoned = clock is not None and bool(clock["zone"] or clock["sign"])
    return Instant(nanoseconds, _kind(dated=dated, zoned=zoned))


def _colons(clock: re.Match[str]) -> str:
    return ":".join(clock.groups("00"))


def _time_of_day(clock: re.Match[str]) -> int:
    hour, minute, second, hours, minutes = (
        int(clock[part] or 0) for part in ("hour", "minute", "second", "hours", "minutes")
    )
    if clock["half"]:
        if hour > 12:
            raise ValueError(hour)
        hour = hour % 12 + 12 * (clock["half"] == "p")
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second > 60 or minutes > 59:
        raise ValueError(clock[0])
    offset = (hours * 60 + minutes) * (-1 if clock["sign"] == "-" else 1)
    offset += 60 * _ZONES.get(clock["zone"], 0)
    fraction = int((clock["fraction"] or "")[:9].ljust(9, "0"))
    return ((hour * 60 + minute - offset) * 60 + second) * _NANO + fraction


def _date(order: str, text: str) -> date:
    if re.fullmatch(r"\d{8}", text := text.strip()):  # 20240131 or 31012024
        layout = r"((?:19|20)..)(..)(..)" if order == "ymd" else r"(..)(..)((?:19|20)..)"
        text = re.sub(layout, r"\1 \2 \3", text)
    parts = re.findall(r"\d+|[^\W\d]+|[^\s\w.,/-]", text)
    if len(parts) != 3:
        raise ValueError(text)
    if named := [part for part in parts if part in _MONTHS]:
        position = parts.index(named[0])
        parts[position] = str(_MONTHS[named[0]])
        order = "mdy" if position == 0 else "ymd" if order == "ymd" else "dmy"
    if len(parts[0]) == 4:
        order = "ymd"
    fields = dict(zip(order, parts, strict=True))
    year = int(fields["y"])
    if len(fields["y"]) == 2:
        year += 2000 if year < 69 else 1900  # as POSIX has it
    elif len(fields["y"]) != 4:
        raise ValueError(text)
    return date(year, int(fields["m"]), int(fields["d"]))


def _number(point: str, group: str, text: str) -> Instant:
    """A count, seconds since an epoch, or a spreadsheet's serial day: only the order matters."""
    whole = rf"\d*|[1-9]\d{{0,2}}([{group}\s']\d{{3}})+"
    if not re.fullmatch(rf"[-+]?({whole})([{point}]\d*)?([eE][-+]?\d\d?)?", text):
        raise ValueError(text)
    return Instant(Decimal(re.sub(rf"[{group}\s']", "", text).replace(point, ".")), "a number")


def looks_like_time(text: str) -> bool:
    """Whether some convention reads the text as a date.

    >>> looks_like_time("9.3.10 8:05"), looks_like_time("42")
    (True, False)
    """
    for order in _ORDERS.values():
        try:
            return "of day" not in _spelled(order, text).kind
        except ValueError:
            continue
    return False
