"""What was released keeps working: every name, and the calls of each edition's notebooks."""

import inspect
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import komlos_lib as kl

RELEASED = Path(__file__).parent
SCRIPTS = sorted(RELEASED.glob("*/*.py"))


@pytest.mark.long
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


def is_kept(line):
    """Whether the name is still there, and takes every call that its recorded signature took."""
    name, bracket, recorded = line.partition("(")
    try:
        found = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    if not bracket:
        return True
    exec(f"def released({recorded}: pass", scope := {})
    then, now = (inspect.signature(function).parameters for function in (scope["released"], found))
    for place, old in enumerate(then.values()):
        new = now.get(old.name)
        if new is None or (new.kind != old.kind and new.kind != new.POSITIONAL_OR_KEYWORD):
            return False
        if old.kind <= old.POSITIONAL_OR_KEYWORD and list(now).index(old.name) != place:
            return False
        if old.default is not old.empty and new.default is new.empty:
            return False
        if old.default not in (old.empty, ...) and new.default != old.default:
            return False
    added = (new for name, new in now.items() if name not in then)
    return all(new.default is not new.empty or "VAR" in new.kind.name for new in added)


def test_no_released_name_or_argument_is_lost():
    records = [path.read_text("utf-8") for path in RELEASED.glob("names-*.txt")]
    lines = "".join(records).splitlines()
    assert lines and [line for line in lines if not is_kept(line)] == []


@pytest.mark.parametrize(
    "line",
    [
        "komlos_lib:colour",
        "komlos_lib:color(system, gamma=0.1)",
        "komlos_lib:color(system, a=6)",
        "komlos_lib:color(system, *, speed=1)",
        "komlos_lib:run_many(experiment)",
        "komlos_lib:run_many(experiment, seeds=1)",
    ],
)
def test_a_loss_is_noticed(line):
    assert not is_kept(line)
