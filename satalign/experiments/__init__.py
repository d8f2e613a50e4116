"""Experiments: run engines on instances under limits, resume, check every answer, and report."""

from satalign.experiments.adapters.builtin import Builtin
from satalign.experiments.adapters.command import Command
from satalign.experiments.adapters.interface import Adapter, Answer, Job
from satalign.experiments.fuzzing.fuzzer import FuzzReport, fuzz
from satalign.experiments.reports.figures import cactus, growth, save_figure, scatter
from satalign.experiments.reports.plots import Plot, Point, Series
from satalign.experiments.reports.report import write_report
from satalign.experiments.results.record import Record
from satalign.experiments.results.results import Results, read_results
from satalign.experiments.running.runner import run
from satalign.experiments.tasks import Task, read_suite
from satalign.views.tables import Table

__all__ = [
    "Adapter",
    "Answer",
    "Builtin",
    "Command",
    "FuzzReport",
    "Job",
    "Plot",
    "Point",
    "Record",
    "Results",
    "Series",
    "Table",
    "Task",
    "cactus",
    "fuzz",
    "growth",
    "read_results",
    "read_suite",
    "run",
    "save_figure",
    "scatter",
    "write_report",
]
