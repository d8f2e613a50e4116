"""The "model" of a source file: the path of a model file, or a system written out in place."""

from pathlib import Path

from reductions.problem import Json
from reductions.problems import fields
from satalign import formats
from satalign.errors import InputError
from satalign.model import AcceptingSystem, Marking, Net, Transition


def write_system(system: AcceptingSystem) -> Json:
    steps = [
        {"id": t.id, "label": t.label, "from": dict(t.preset), "to": dict(t.postset)}
        for t in system.net.transitions
    ]
    return {
        "places": list(system.net.places),
        "transitions": steps,
        "initial": dict(system.initial),
        "final": dict(system.final),
    }


def read_system(value: object, folder: Path) -> AcceptingSystem:
    if isinstance(value, str):
        return formats.read_model(folder / value)
    if not isinstance(value, dict):
        raise InputError('"model" must be the path of a model file, or a system as an object')
    data = fields.expect(value, ["transitions", "initial", "final"], ["places"])
    steps = map(_read_transition, fields.typed(data["transitions"], list, '"transitions"'))
    places = fields.list_of(data["places"], str, '"places"') if "places" in data else None
    return AcceptingSystem(Net(steps, places), _tokens(data, "initial"), _tokens(data, "final"))


def _read_transition(value: object) -> Transition:
    data = fields.expect(value, ["id", "from", "to"], ["label"])
    id = fields.typed(data["id"], str, '"id"')
    return Transition(id, data.get("label"), _tokens(data, "from"), _tokens(data, "to"))


def _tokens(data: Json, name: str) -> Marking:
    counts = fields.typed(data[name], dict, f'"{name}"')
    return Marking({p: fields.typed(n, int, f'a count in "{name}"') for p, n in counts.items()})
