"""A lecturer reads a figure's code, adds to its result, or pastes it into a cell."""

import ast
import importlib
import inspect
import re

import matplotlib.pyplot as plt
import nbformat
import pytest
from helpers.reader import shown
from nbclient import NotebookClient

from komlos_lib.instances import random_sets
from komlos_teaching import Explorer, nb03_sdp_walk, nb04_duality, playground, slider
from komlos_teaching.live import five_panels
from tools.notebooks import NOTEBOOKS, load


def figures_of(path):
    code = "\n".join(cell.source for cell in load(path).cells if cell.cell_type == "code")
    module = importlib.import_module("komlos_teaching." + re.search(r"(\w+) as show", code)[1])
    return [getattr(module, name) for name in set(re.findall(r"\bshow\.(\w+)\(", code))]


def pasted(function):
    """What `??` shows, after the one import line."""
    return f"from {function.__module__} import *\n{inspect.getsource(function)}"


def names_used(code):
    return {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_figures_own_code_is_shown_and_needs_one_import_line(path):
    for function in figures_of(path):
        code, names = pasted(function), {}
        exec(code, names)
        assert f"def {function.__name__}(" in code and not re.search(r"from \.", code)
        ours = vars(inspect.getmodule(function))
        assert names_used(code) & ours.keys() <= names.keys() or function.__name__ == "contents"


def test_a_pasted_live_figure_runs_with_its_change():
    code = pasted(nb04_duality.two_moves).replace("[1, -1, 0, 1, 1, 1]", "[1, -1, 0, 1, -1, 0]")
    exec(code, names := {})
    (widget := names["two_moves"]()).set(share=1)
    assert widget.figure.axes[0].get_title() == "The excesses are -4.00 and -4.00"


def test_the_playground_takes_a_pasted_drawing_function():
    exec(pasted(five_panels.draw).replace("color x(i)", "mine"), names := {})
    widget = playground(n=32, system=random_sets, draw=names["draw"])
    assert not widget.error and widget.figure.axes[five_panels.ELEMENTS].get_ylabel() == "mine"


@pytest.mark.parametrize("make", [nb04_duality.twins, lambda: nb04_duality.ellipse().picture()])
def test_what_is_added_is_shown_and_pyplot_saves_it(make, tmp_path):
    plain, figure = shown(make()), make()
    plt.plot([0, 1], [0, 1], color="red")
    plt.savefig(tmp_path / "a.png")
    assert plt.gcf() is figure and plt.imread(tmp_path / "a.png").std() > 0.05
    with_one = shown(figure)
    figure.axes[0].set_title("Mine")
    assert len({plain, with_one, shown(figure)}) == 3


def test_a_notebook_shows_a_still_figure_once_with_its_alt_text():
    cells = [f"import {nb03_sdp_walk.__name__} as show", "show.the_example()"]
    cells += ["figure = show.the_example()", "figure"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook).execute()
    for cell in notebook.cells[1:]:
        (output,) = cell.outputs
        assert "Gram matrix" in output.metadata["image/png"]["alt"]


def test_a_slider_takes_decimals_and_refuses_a_step_that_cannot_move_it():
    widget = Explorer(lambda _, size: f"{size:g}", "", size=slider("step", 0.1, 1.0, 0.5, 0.1))
    widget.set(size=0.3)
    assert widget.status.value == "0.3" and type(slider("k", 0, 9, 3).value) is int
    for step in (0, 1):
        with pytest.raises(ValueError, match="cannot have the step"):
            slider("step", 0.1, 1.0, 0.5, step)
