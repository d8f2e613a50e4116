"""The public questions about a model, which may come in any form that `as_system` takes."""

from collections.abc import Iterable

from satalign.analysis.classes.classification import STATE_LIMIT, Classification
from satalign.analysis.shortening import shorten_moves
from satalign.formats.models.markings import MarkedNet
from satalign.formats.objects import as_system
from satalign.model import AcceptingSystem, Alignment, Move, Net
from satalign.model.marking import Tokens
from satalign.model.powl import Powl


def classify(
    model: object,
    *,
    initial: Tokens | None = None,
    final: Tokens | None = None,
    limit: int = STATE_LIMIT,
) -> Classification:
    """Classify a system, a process tree, a POWL model, or a net with the markings that it has.

    No exploration goes on past `limit` markings.

    >>> from satalign.model import choice
    >>> found = classify(choice("a", "b"))
    >>> found.properties["sound"], found.bound, found.complexity["align"][0].complexity
    (True, 1, 'in P')
    >>> found.verdict("persistent").reason
    "firing 't1' disables 't2'"
    """
    if isinstance(model, Net):
        net = model
    else:
        marked = model if isinstance(model, MarkedNet) else as_system(model)
        net = marked.net
        initial = marked.initial if initial is None else initial
        final = marked.final if final is None else final
    missing = "initial" if initial is None else "final" if final is None else None
    system = AcceptingSystem(
        net, () if initial is None else initial, () if final is None else final
    )
    return Classification(system, missing=missing, limit=limit, powl=isinstance(model, Powl))


def shorten_alignment(
    model: object, alignment: Iterable[Move], *, limit: int = STATE_LIMIT
) -> Alignment:
    """Shorten each stretch of model moves, to `alignment_bound` moves in all.

    Moves are only dropped and permuted, so the cost does not rise under any cost function.
    The model must be proved live, bounded and free-choice, or a sound free-choice workflow net;
    `limit` is that of `classify`.
    """
    return shorten_moves(as_system(model), alignment, limit)
