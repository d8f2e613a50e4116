"""`satalign reach`."""

from satalign.cli import options, questions
from satalign.model import MinCostReach


@options.grouped
def command(
    model: options.ModelArgument,
    *,
    solving: options.Solving,
    as_json: options.JsonOption = False,
    whole: options.AllOption = False,
    reading: options.ModelReading,
) -> None:
    """Decide if the final marking is reachable.

    The witness of a yes is a firing sequence. --final asks about another marking.
    """
    problem = MinCostReach(options.load_model(model, reading), {})
    questions.reach(problem, 0, solving, priced=False, as_json=as_json, whole=whole)
