"""Writing PNML in ProM's dialect, which pm4py and r4pm read too."""

import re
from collections.abc import Iterator

from satalign import limits
from satalign.errors import InputError
from satalign.formats.decoding import FilePath
from satalign.formats.files import write_lines
from satalign.formats.markup import DECLARATION, escape, fresh_ids, space_mark
from satalign.formats.notes import quote
from satalign.formats.objects import as_system
from satalign.model import AcceptingSystem, Transition
from satalign.model.net import fresh_id

_TYPE = "http://www.pnml.org/version-2009/grammar/pnmlcoremodel"
_SILENT = '<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>'


def write_pnml(system: object, path: FilePath) -> None:
    """Write a system, or any model as its system. Nodes keep their ids and their order."""
    write_lines(path, _lines(as_system(system)))


def _lines(system: AcceptingSystem) -> Iterator[str]:
    net = system.net
    taken = {*net.places, *(t.id for t in net.transitions)}
    if not taken:
        raise InputError("PNML cannot hold a net without nodes")
    yield DECLARATION
    yield "<pnml>"
    yield f'  <net id="{fresh_id("net", taken)}" type="{_TYPE}">'
    yield f'    <page id="{fresh_id("page", taken)}">'
    for place in net.places:
        tokens = system.initial[place]
        marking = f"<initialMarking>{_number(tokens, place)}</initialMarking>" if tokens else ""
        yield f'      <place id="{escape(place)}">{_name(place)}{marking}</place>'
    for transition in net.transitions:
        yield f'      <transition id="{escape(transition.id)}">{_label(transition)}</transition>'
    arc_ids = fresh_ids("arc{}", taken)
    for source, target, weight in _arcs(system):
        arc = f'<arc id="{next(arc_ids)}" source="{escape(source)}" target="{escape(target)}"'
        inscription = f"><inscription>{_number(weight, source)}</inscription></arc>"
        yield f"      {arc}{'/>' if weight == 1 else inscription}"
    yield "    </page>"
    yield "    <finalmarkings>"
    yield "      <marking>"
    for place in filter(system.final.__contains__, net.places):
        tokens = system.final[place]
        yield f'        <place idref="{escape(place)}">{_number(tokens, place)}</place>'
    yield "      </marking>"
    yield "    </finalmarkings>"
    # PNML cannot tell an empty marking from one that was never set.
    for which, stated in (("initial", system.initial), ("final", system.final)):
        if not stated:
            yield f'    <toolspecific tool="satalign" version="1" {which}="empty"/>'
    yield "  </net>"
    yield "</pnml>"


def _arcs(system: AcceptingSystem) -> Iterator[tuple[str, str, int]]:
    """In the order of the nodes, so that equal systems give equal bytes."""
    rank = {place: number for number, place in enumerate(system.net.places)}.__getitem__
    for t in system.net.transitions:
        yield from ((place, t.id, t.preset[place]) for place in sorted(t.preset, key=rank))
        yield from ((t.id, place, t.postset[place]) for place in sorted(t.postset, key=rank))


def _label(transition: Transition) -> str:
    if transition.label is None:
        return _name(transition.id) + _SILENT
    if not transition.label:
        raise InputError(
            f"transition {quote(transition.id)} has an empty label, which PNML reads as silent"
        )
    return _name(transition.label)


def _name(text: str) -> str:
    # r4pm ignores xml:space, and trims all white space but character references.
    content = re.sub(r"\A | \Z", "&#32;", escape(text))
    return f"<name><text{space_mark(text)}>{content}</text></name>"


def _number(tokens: int, node: str) -> str:
    if tokens > 1:
        limits.TOKENS.check(tokens, f"a count at {quote(node)}")  # or it could not be read back
    return f"<text>{tokens}</text>"
