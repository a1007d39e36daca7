"""Twelve pupils, in files of several shapes; and how to follow a message's advice."""

import re

import openpyxl
import pandas as pd

MARKS = [61.5, 48, 77.5, 52, 90.5, 66, 39.5, 83, 58.5, 71, 44.5, 69]


NAMES = [f"Tree {letter}" for letter in "abcdefghijkl"]


def table(separator=",", **columns):
    """Twelve pupils. Further columns are given by name, and None removes one."""
    columns = {"name": NAMES, "sex": list("fm" * 6), "mark": MARKS, **columns}
    kept = {name: cells for name, cells in columns.items() if cells is not None}
    return pd.DataFrame(kept).to_csv(index=False, sep=separator, lineterminator="\n")


def under_header(content, *lines):
    top, rest = content.split("\n", 1)
    return "\n".join([top, *lines, rest])


def book(path, hidden=(), **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, content in sheets.items():
        sheet = workbook.create_sheet(title)
        for line in content.splitlines():
            sheet.append(line.split(","))
    for line in hidden:
        workbook.active.row_dimensions[line].hidden = True
    workbook.save(path)
    return path


CLEAN = table()


BODY = CLEAN.split("\n", 1)[1]


def totals(result):
    """Over both groups: each count, and each mean, which needs full groups to be exact."""
    share = {"mean": 0.5}
    return {
        line["what"]: (line["A"] + line["B"]) * share.get(line["what"][:4], 1)
        for line in result["balance"]
        if not isinstance(line["A"], str)
    }


def follow(run, content, option, given="", name="a.csv"):
    """The option must stand in the message as it is to be typed, and settle everything."""
    message, _ = run(content, given, name)
    assert re.search(re.escape(option) + r"(?![\w=]|,\S)", message), message
    message, result = run(content, f"{given} {option}", name)
    assert message == "" and result["doubts"] == []
    return result


CANVAS = (
    under_header(
        table(
            name=[f"Tree, {letter}" for letter in "abcdefghijkl"],
            ID=range(5100, 5184, 7),
            **{"SIS Login ID": [f"u{i}" for i in range(12)], "Current Score": MARKS[::-1]},
        ).replace("name", "Student"),
        ",,Manual Posting,,,",
        "    Points Possible,,100.00,,,(read only)",
    )
    + '"Student, Test",f,,9999,abc,\n'
)
