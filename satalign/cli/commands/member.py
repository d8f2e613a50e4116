"""`satalign member`."""

from satalign.cli import options, questions
from satalign.model import STANDARD


@options.grouped
def command(
    model: options.ModelArgument,
    log: options.LogArgument = None,
    *,
    trace: options.TraceOption = None,
    solving: options.Solving,
    jobs: options.JobsOption = 1,
    as_json: options.JsonOption = False,
    whole: options.AllOption = False,
    model_reading: options.ModelReading,
    log_reading: options.LogReading,
) -> None:
    """Decide if traces are in the model's language.

    The witness of a yes is a complete firing sequence.
    """
    inputs = options.load(model, log, trace, None, model_reading, log_reading)
    questions.member(
        inputs._replace(costs=STANDARD), solving, jobs=jobs, as_json=as_json, whole=whole
    )
