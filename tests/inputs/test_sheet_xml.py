"""A sheet's layout is the same however its XML is spelled."""

import io
import re
import tracemalloc
import zipfile

import openpyxl
import pytest

import komlos_lib as kl
from komlos_lib.tables import limits
from komlos_lib.tables.sheet_xml import layout_of

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def saved(path, respell, part="xl/worksheets/sheet1.xml"):
    """Two merged forms, a hidden row and a formula that never ran; and a second sheet."""
    book = openpyxl.Workbook()
    rows = [["form", "mark", "twice"], ["7A", 3.5, "=B2*2"], [None, 4], ["7B", 2], [None, 5]]
    for row in rows:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("A4:A5")
    book.active.row_dimensions[4].hidden = True
    book.create_sheet("Other").append(["a note"])
    book.save(stream := io.BytesIO())
    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, respell(content.decode()) if name == part else content)
    return path


SPELLINGS = {
    "as saved": lambda xml: xml,
    "single quotes": lambda xml: xml.replace('"', "'"),
    "spaces": lambda xml: re.sub(r' (\w+)="', r'\n  \1 = "', xml),
    "order": lambda xml: re.sub(r'<(row|c) (r="\w+") ([^>/]*)', r"<\1 \3 \2", xml),
    "true": lambda xml: xml.replace('hidden="1"', 'hidden="true"'),
    "false": lambda xml: xml.replace('<row r="2"', '<row hidden="false" r="2"'),
    "prefix": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "no row numbers": lambda xml: re.sub(r'<row r="\d+"', "<row", xml),
    "no cell names": lambda xml: re.sub(r' r="[AB][124]"| r="C\d"', "", xml),
    "comment": lambda xml: xml.replace("<sheetData>", '<sheetData><!--<row r="3" hidden="1">-->'),
    "utf-16": lambda xml: re.sub(r"<\?xml.*?\?>", "", xml).encode("utf-16"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_merged_cells_hidden_rows_and_formulas_are_found(tmp_path, spelling):
    system = kl.read(saved(tmp_path / "a.xlsx", SPELLINGS[spelling]))
    assert system.table.form.tolist() == ["7A", "7A", "7B", "7B"]
    hidden, formula = system.doubts
    assert hidden.option == "--skip 4" and "=B2*2 in cell C2" in formula.text


def test_the_limit_on_cells_holds_in_any_spelling(tmp_path):
    far = "<row r='90000'><c r='XFD90000'><v>1</v></c></row></sheetData>"
    with pytest.raises(ValueError, match="Too many cells"):
        kl.read(saved(tmp_path / "a.xlsx", lambda xml: xml.replace("</sheetData>", far)))


def test_merges_that_overlap_without_end_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ENTRIES", 100)
    many = '<mergeCell ref="A2:A5"/>' * 50 + "</mergeCells>"
    with pytest.raises(ValueError, match="Too many merged cells"):
        kl.read(saved(tmp_path / "a.xlsx", lambda xml: xml.replace("</mergeCells>", many)))


def test_a_damaged_sheet_stops_only_its_own_reading(tmp_path):
    def cut(xml):
        return xml[: xml.index("</sheetData>")]

    assert kl.read(saved(tmp_path / "a.xlsx", cut, "xl/worksheets/sheet2.xml")).n == 4
    with pytest.raises(ValueError, match="no readable"):
        kl.read(saved(tmp_path / "a.xlsx", cut))


def test_a_sheet_may_not_declare_entities():
    with pytest.raises(ValueError, match="entity"):
        layout_of(io.BytesIO(b'<!DOCTYPE w [<!ENTITY a "b">]><w>&a;</w>'))


def test_a_long_sheet_is_streamed():
    rows = "<row><c><v>1</v></c><c><v>2</v></c></row>" * 10_000
    xml = io.BytesIO(f'<w xmlns="{MAIN}"><sheetData>{rows}</sheetData></w>'.encode())
    tracemalloc.start()
    layout = layout_of(xml)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (layout.height, layout.width, layout.values) == (10_000, 2, 20_000)
    assert peak < len(rows) / 2
