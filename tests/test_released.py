"""Students keep their copies of earlier editions' notebooks, so their calls must still work."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

import komlos_lib as kl

RELEASED = Path(__file__).with_name("released")
SCRIPTS = sorted(RELEASED.rglob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.relative_to(RELEASED).as_posix())
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # statistics of so few runs
def test_the_released_notebooks_run(script, monkeypatch, tmp_path, capsys):
    run_many, simulate = kl.run_many, kl.adversaries.simulate

    # The real functions get each call as it was written, with only its count of runs cut.
    def two_runs(*args, **keywords):
        call = inspect.signature(run_many).bind(*args, **keywords)
        asked = call.arguments["seeds"]
        count = asked if isinstance(asked, int) else len(asked)
        call.arguments["seeds"] = min(count, 2) if isinstance(asked, int) else asked[:2]
        return (run_many(*call.args, **call.kwargs) * count)[:count]

    def few_runs(*args, **keywords):
        call = inspect.signature(simulate).bind(*args, **keywords)
        call.arguments["runs"] = min(call.arguments.get("runs", 100), 100)
        return simulate(*call.args, **call.kwargs)

    monkeypatch.setattr(kl, "run_many", two_runs)
    monkeypatch.setattr(kl.comparison, "run_many", two_runs)
    monkeypatch.setattr(kl.adversaries, "simulate", few_runs)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # another process could not import the script
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(script))
    exercises = re.findall(r'check\("(.+?)"', script.read_text(encoding="utf-8"))
    assert exercises or script.stem == "proof_map"
    assert all(names["check"](name, ...).status == "unanswered" for name in exercises)
