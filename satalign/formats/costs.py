"""The costs file: `{"log": {ACTIVITY: COST}, "model": {ID: COST}, "sync": {ID: COST}}`."""

from satalign.errors import InputError
from satalign.formats.decoding import FilePath
from satalign.formats.files import read_json
from satalign.formats.notes import quote, reading
from satalign.model import Costs
from satalign.model.costs import cost_to_json

_KINDS = ("log", "model", "sync")


def read_costs(path: FilePath) -> Costs:
    """Read a costs file. What it omits is standard, and a decimal is read exactly."""
    document = read_json(path, parse_float=str)
    with reading(path):
        return costs_from_json(document)


def costs_from_json(document: object) -> Costs:
    """Read the parsed form of a costs file.

    >>> costs_from_json({"log": {"a": "3/2"}}).log["a"]
    Fraction(3, 2)
    """
    if not isinstance(document, dict):
        raise InputError('costs are an object such as {"log": {"a": 2}, "model": {"t1": 3}}')
    for kind, table in document.items():
        if kind not in _KINDS:
            raise InputError(f"costs have the keys log, model and sync, not {quote(kind)}")
        if table is not None and not isinstance(table, dict):
            key = "activity" if kind == "log" else "transition id"
            raise InputError(f"{quote(kind)} must be an object that maps each {key} to a cost")
    return Costs(**document)


def costs_to_json(costs: Costs) -> dict[str, dict[str, int | str | None]]:
    """The form of a costs file, with sorted keys so that equal costs give equal bytes."""
    return {
        kind: {key: cost_to_json(table[key]) for key in sorted(table)}
        for kind, table in zip(_KINDS, (costs.log, costs.model, costs.sync), strict=True)
    }
