"""`satalign min-cost-reach`."""

from pathlib import Path
from typing import Annotated, Any

from satalign.cli import options, questions
from satalign.errors import InputError
from satalign.formats import notes, read_costs
from satalign.formats.files import read_json
from satalign.model import MinCostReach


@options.grouped
def command(
    model: options.ModelArgument,
    *,
    costs: Annotated[Path, options.text("FILE", 'JSON such as {"t1": 2}; an omitted cost is 0.')],
    within: options.WithinOption = None,
    solving: options.Solving,
    as_json: options.JsonOption = False,
    whole: options.AllOption = False,
    reading: options.ModelReading,
) -> None:
    """Find the cheapest firing sequence to the final marking."""
    threshold = options.parse_threshold(within)
    system, prices = options.load_model(model, reading), _read_prices(costs)
    with notes.reading(costs):
        problem = MinCostReach(system, prices)
    questions.reach(problem, threshold, solving, priced=True, as_json=as_json, whole=whole)


def _read_prices(path: Path) -> dict[str, Any]:
    """Costs by transition id, bare or as the model moves of a costs file."""
    document = read_json(path, parse_float=str)
    if not isinstance(document, dict):
        raise InputError(f'{path}: expected costs by transition id, such as {{"t1": 2}}')
    if any(isinstance(value, dict) for value in document.values()):
        return dict(read_costs(path).model)
    return document
