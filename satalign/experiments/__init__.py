"""Experiments: run engines on instances under limits, resume, check every answer, and report."""

from satalign.experiments.adapter import Adapter, Answer, Builtin, Job
from satalign.experiments.command import Command
from satalign.experiments.figures import cactus, growth, save_figure, scatter
from satalign.experiments.plots import Plot, Point, Series
from satalign.experiments.record import Record
from satalign.experiments.report import write_report
from satalign.experiments.results import Results, read_results
from satalign.experiments.runner import run
from satalign.experiments.tables import Table
from satalign.experiments.tasks import Task, read_suite

__all__ = [
    "Adapter",
    "Answer",
    "Builtin",
    "Command",
    "Job",
    "Plot",
    "Point",
    "Record",
    "Results",
    "Series",
    "Table",
    "Task",
    "cactus",
    "growth",
    "read_results",
    "read_suite",
    "run",
    "save_figure",
    "scatter",
    "write_report",
]
