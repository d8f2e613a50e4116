"""The other environment is a bare one, with a stand-in for the package ebi-pm."""

import venv
from dataclasses import replace

import pytest

from satalign.errors import InputError
from satalign.experiments import run
from satalign.model import Costs
from tests.experiments.fakes import task

EBI = """
import time
print("a banner")
time.sleep(0.5)

def conformance_non_stochastic_set_alignments(log, net):
    if log.split()[3] != "2":
        raise KeyError("only two events")
    moves = ["synchronous move\\nlabel a{0}\\n# transition\\n{0}\\n".format(n) for n in (0, 1)]
    return "# alignment 0\\n" + "".join(moves)
"""


@pytest.fixture
def python(tmp_path):
    venv.create(tmp_path / "env", symlinks=True)
    return tmp_path / "env" / "bin" / "python"


def test_a_peer_runs_in_its_own_environment(python, out):
    (packages,) = python.parent.parent.glob("lib/*/site-packages")
    (packages / "ebi.py").write_text(EBI)
    (packages / "ebi_pm-9.9.dist-info").mkdir()
    (packages / "ebi_pm-9.9.dist-info" / "METADATA").write_text("Name: ebi-pm\nVersion: 9.9\n")
    tasks = [task("ab", "ab"), task("a", "a"), replace(task("dear"), costs=Costs(log={"a": 2}))]
    fits, fails, declined = run(tasks, f"ebi@{python}", out=out)
    assert (fits.status, fits.cost, fits.versions["engine"]) == ("optimal", 0, "9.9")
    assert fits.wall_seconds - fits.seconds >= 0.5  # the import is off the clock
    assert (fails.status, declined.status) == ("crash", "inapplicable")
    assert "only two events" in fails.message


def test_an_environment_without_the_peer_is_refused(python, out):
    with pytest.raises(InputError, match="needs ebi-pm there"):
        run(task(), f"ebi@{python}", out=out)
    with pytest.raises(InputError, match="cannot start"):
        run(task(), f"ebi@{python}-none", out=out)
