"""The first copy of the course, with or without solutions; and what a save keeps."""

import nbformat

from komlos_teaching import lab
from komlos_teaching.cli import main
from tools.notebooks import NOTEBOOKS, load, tags


def test_copying_never_replaces_a_students_notebook(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    changed, deleted = (tmp_path / path.name for path in NOTEBOOKS[:2])
    changed.write_text("my work")
    deleted.unlink()
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert changed.read_text() == "my work" and load(deleted).cells == load(NOTEBOOKS[1]).cells
    assert capsys.readouterr().out.count("Kept your") == 1
    assert main(["lab", str(changed), "--copy-only"]) == 1


def test_a_handout_has_every_problem_and_hint_and_no_solution(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only", "--no-solutions"]) == 0
    for path in NOTEBOOKS:
        handout = load(tmp_path / path.name)
        nbformat.validate(handout)
        assert handout.cells == [cell for cell in load(path).cells if "solution" not in tags(cell)]
        assert "<summary>Solution" not in (tmp_path / path.name).read_text(encoding="utf-8")
    before = [path.read_bytes() for path in sorted(tmp_path.iterdir())]
    capsys.readouterr()
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0  # as a student then opens it
    assert len(capsys.readouterr().out.splitlines()) == 1
    assert [path.read_bytes() for path in sorted(tmp_path.iterdir())] == before


def test_a_handout_folder_that_already_has_solutions_is_reported(tmp_path):
    lab.copy_course(tmp_path)
    assert f"Solutions are still in {NOTEBOOKS[0].name}" in lab.copy_course(tmp_path, False)[-1]
    assert load(tmp_path / NOTEBOOKS[1].name).cells == load(NOTEBOOKS[1]).cells


def test_the_courses_own_folder_gets_no_record():
    assert "nothing was copied" in lab.copy_course(lab.course_folder())[0]
    assert not list(lab.course_folder().glob(".*.json"))


def test_saving_drops_live_views_and_keeps_the_readers_own_widgets():
    view, state = {lab.WIDGET_VIEW: {"model_id": "1"}}, {"widgets": {"state": {"1": {}}}}
    theirs = {**view, "text/plain": "IntSlider(value=3)"}
    shown = [{**view, "image/png": "x"}, {**view, "text/plain": " 9%|# |"}, dict(theirs)]
    notebook = {"metadata": dict(state), "cells": [{"outputs": [{"data": data} for data in shown]}]}
    lab.pre_save_hook({"type": "notebook", "content": notebook})
    assert notebook["cells"][0]["outputs"] == [{"data": {"image/png": "x"}}, {"data": theirs}]
    assert notebook["metadata"] == state
