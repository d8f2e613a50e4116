"""`satalign align`."""

import sys
from pathlib import Path
from typing import Annotated

from satalign.cli import options, session
from satalign.formats import files
from satalign.model import Cost
from satalign.model.costs import cost_to_json
from satalign.views import records, rows, text


@options.grouped
def command(
    model: options.ModelArgument,
    log: options.LogArgument = None,
    *,
    trace: options.TraceOption = None,
    costs: options.CostsOption = None,
    within: options.WithinOption = None,
    solving: options.Solving,
    jobs: options.JobsOption = 1,
    as_json: options.JsonOption = False,
    whole: options.AllOption = False,
    csv: Annotated[Path | None, options.text("FILE", "Also write one row per case.")] = None,
    model_reading: options.ModelReading,
    log_reading: options.LogReading,
) -> None:
    """Find an optimal alignment of each variant of a log.

    Give MODEL and LOG, MODEL and --trace, or an instance folder alone.
    """
    ceiling = options.parse_threshold(within)
    if csv is not None:
        options.check_output(csv, model, log, costs)
    inputs = options.load(
        model, log, trace, costs, model_reading, log_reading, keep_names=csv is not None
    )
    threshold = ceiling
    if threshold is None and inputs.instance is not None:
        threshold = inputs.instance.problem.threshold
    run = session.solve(inputs, solving, ceiling, jobs)
    if csv is not None or not as_json:
        run = run.with_fitness()
    try:
        if as_json:
            _print_json(run, threshold)
        else:
            _print_text(run, threshold, whole)
    finally:  # a reader that closes the pipe must not cost the file
        if csv is not None:
            files.write_whole(csv, records.cases(run.aligned, threshold, fitness=run.fitness))
    run.finish()


def _print_json(run: session.Run, threshold: Cost | None) -> None:
    head: records.Record = {"seconds": round(run.aligned.seconds, 6)}
    if threshold is not None:
        head["threshold"] = cost_to_json(threshold)
    if run.interrupted:
        head["interrupted"] = True
    records.write_json(head, records.variants(run.aligned, threshold), sys.stdout)


def _print_text(run: session.Run, threshold: Cost | None, whole: bool) -> None:
    if run.aligned:
        page = session.page(whole)
        session.show(
            text.listing(
                run.aligned, page, rows.verdict, lambda r: text.variant(r, page, threshold)
            )
        )
        session.show(["Summary", *text.facts(rows.summary(run.aligned, fitness=run.fitness))])
