"""Draw each live figure ahead of time, on a grid of settings, for the book and the slides.

A figure's folder holds a picture for each setting, a clear overlay for each value of the controls
that only replay, and `figure.html`, which `live.js` brings to life.
"""

from __future__ import annotations

import ast
import hashlib
import itertools
import json
import os
import shutil
from concurrent.futures import ProcessPoolExecutor
from html import escape
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from PIL import Image

from komlos_lib._running import one_thread, quiet
from komlos_teaching.live.controls import choices, role
from komlos_teaching.live.explorer import Explorer
from komlos_teaching.live.style import few_colors, styled

from .notebooks import NOTEBOOKS, ROOT, load, tags

SCALE = 1.7  # sharp at device scale 2 in the book's column
ASSETS = [Path(__file__).with_name(name) for name in ("live.js", "live.css")]
ASSETS += [ROOT / "komlos_teaching" / "live" / name for name in ("strips.js", "strips.css")]

Grid = dict[str, list[tuple[str, Any]]]


def explorers(path: Path) -> dict[str, Explorer]:
    """A notebook's live figures, by cell id. Each cell runs after the imports, and nothing else."""
    found, imports = {}, []
    for cell in load(path).cells:
        body = ast.parse(cell.source).body if cell.cell_type == "code" else []
        imports += [line for line in body if isinstance(line, ast.Import | ast.ImportFrom)]
        if "live" in tags(cell):
            names: dict[str, Any] = {}
            exec(ast.unparse(ast.Module([*imports, *body[:-1]], [])), names)
            found[cell.id] = eval(ast.unparse(body[-1]), names)
    return found


def grid_of(explorer: Explorer, thin: bool = False) -> Grid:
    """Each control's (label, value) pairs. `thin` keeps the opening value and one other."""
    grid = {}
    for name, control in explorer.controls.items():
        wanted = role(control).book
        pairs = [
            (label, value)
            for label, value in choices(control)
            if wanted is None or value in wanted or value == control.value
        ]
        others = [pair for pair in pairs if pair[1] != control.value]
        grid[name] = [pair for pair in pairs if not thin or pair not in others[1:]]
    return grid


def _settings(grid: Grid) -> list[tuple[str, dict[str, Any]]]:
    """Each combination, after its name: the places of its values in their lists."""
    return [
        (
            "-".join(map(str, places)),
            {name: grid[name][place][1] for name, place in zip(grid, places, strict=True)},
        )
        for places in itertools.product(*(range(len(pairs)) for pairs in grid.values()))
    ]


def _save(explorer: Explorer, path: Path, mode: str) -> None:
    image = few_colors(Image.fromarray(explorer.painter.pixels()).convert(mode))
    image.save(path, lossless=True, method=1, quality=20)


def _draw(explorer: Explorer, grid: Grid, folder: Path, share: slice) -> dict[str, str]:
    """Write this share of the frames, and return their remarks."""
    folder.mkdir(parents=True, exist_ok=True)
    painter, remarks = explorer.painter, {}
    stills, moving = map(_settings, painter.split(grid))
    for name, still in stills[share]:
        painter.background({**still, **moving[0][1]}, SCALE)
        _save(explorer, folder / f"at{name}.webp", "RGB")
        for part, values in moving:
            remarks[f"at{name}_{part}"] = painter.paint({**still, **values}, SCALE, True) or ""
            if values:
                _save(explorer, folder / f"at{name}_{part}.webp", "RGBA")
    return remarks


def _control(explorer: Explorer, name: str, pairs: list[tuple[str, Any]], uid: str) -> str:
    control = explorer.controls[name]
    label, now = escape(control.description), [value for _, value in pairs].index(control.value)
    layer = "moving" if name in explorer.painter.replayed else "still"
    common = f'id="{uid}" data-layer="{layer}" autocomplete="off"'
    if len(pairs) == 1:
        return f'<input {common} type="hidden" value="0">'
    if isinstance(control, widgets.ToggleButton):
        return f'<label><input {common} type="checkbox"{" checked" if now else ""}> {label}</label>'
    if isinstance(control, widgets.Dropdown):
        options = "".join(
            f'<option value="{i}"{" selected" if i == now else ""}>{escape(text)}</option>'
            for i, (text, _) in enumerate(pairs)
        )
        return f"<label>{label} <select {common}>{options}</select></label>"
    labels = escape(json.dumps([text for text, _ in pairs]))
    play = f'<button data-plays="{uid}" aria-label="Play">▶</button>' if role(control).plays else ""
    return (
        f'<span>{play}<label>{label} <input {common} type="range" max="{len(pairs) - 1}" '
        f'value="{now}" data-labels="{labels}"> '
        f'<span class="readout">{escape(pairs[now][0])}</span></label></span>'
    )


def _spots(explorer: Explorer, uid: str) -> str:
    """A label over each point that a click flips."""
    figure, labels = explorer.painter.figure, []
    for name, control in explorer.controls.items():
        if spot := role(control).spot:
            to_figure = figure.axes[spot[0]].transData - figure.transFigure
            left, bottom = to_figure.transform(spot[1:])
            place = f"left:{left:.2%};top:{1 - bottom:.2%}"
            labels.append(f'<label class="spot" for="{uid}-{name}" style="{place}"></label>')
    return "".join(labels)


def _stated(explorer: Explorer, grid: Grid) -> str:
    parts = []
    for name, pairs in grid.items():
        labels, control = [label for label, _ in pairs], explorer.controls[name]
        if len(pairs) > 1 and not isinstance(control, widgets.ToggleButton):
            many = f"{len(labels)} values from {labels[0]} to {labels[-1]}"
            parts.append(f"{control.description}: {many if len(labels) > 6 else ', '.join(labels)}")
    return escape("; ".join(parts) or "every setting of the switches")


def _markup(explorer: Explorer, grid: Grid, uid: str) -> str:
    """The figure as it opens. `$frames` stands for the way to the folder of all frames."""
    opening = explorer.painter.split(explorer.values())
    still, moving = (
        next(name for name, values in _settings(part) if values == now)
        for part, now in zip(explorer.painter.split(grid), opening, strict=True)
    )
    width, height = explorer.image.size
    source = f'loading="lazy" width="{width}" height="{height}" src="$frames/{uid}/at{still}'
    overlay = f'<img alt="" {source}_{moving}.webp">' if opening[1] else ""
    controls = "".join(_control(explorer, name, grid[name], f"{uid}-{name}") for name in grid)
    return (
        f'<div class="live" data-folder="$frames/{uid}" data-remarks="$remarks">'
        f'<div class="knobs">{controls}</div><div class="remark"></div>'
        f'<div class="layers" data-cuts="{explorer.image.cuts}">'
        f'<img alt="{escape(explorer.alt)}" {source}.webp">{overlay}{_spots(explorer, uid)}</div>'
        f'<div class="grid">These frames are precomputed, for {_stated(explorer, grid)}.'
        "</div></div>"
    )


def _work(
    folder: Path, paths: list[Path], thin: bool, share: slice
) -> dict[str, tuple[str, dict[str, str]]]:
    done = {}
    for path in paths:
        for cell, explorer in explorers(path).items():
            if not any(isinstance(c, widgets.FileUpload) for c in explorer.controls.values()):
                grid, uid = grid_of(explorer, thin), f"{path.stem}-{cell}"
                markup = _markup(explorer, grid, uid)
                with styled(), quiet(), one_thread():
                    done[uid] = markup, _draw(explorer, grid, folder / uid, share)
    return done


def _receipt(folder: Path, path: Path, thin: bool) -> Path:
    """A file whose name says which code and which notebook the frames were drawn from."""
    sources = [*sorted(ROOT.glob("komlos_*/**/*.py")), path, Path(__file__)]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    return folder / f"{path.stem}-{digest}-{thin}.receipt"


def build(
    folder: Path = ROOT / "build" / "frames", thin: bool = False, paths: list[Path] = NOTEBOOKS
) -> Path:
    """Draw the frames of these notebooks, unless the folder holds those of this very code."""
    receipts = {path: _receipt(folder, path, thin) for path in paths}
    stale = [path for path in paths if not receipts[path].exists()]
    if not stale:
        return folder
    folder.mkdir(parents=True, exist_ok=True)
    for path in stale:
        for pattern in ("*.receipt", "*/*.webp", "*/figure.html"):
            for old in folder.glob(f"{path.stem}-{pattern}"):
                old.unlink()
    count = min(8, os.cpu_count() or 1)
    with ProcessPoolExecutor(count, get_context("spawn")) as pool:
        jobs = [
            pool.submit(_work, folder, stale, thin, slice(i, None, count)) for i in range(count)
        ]
        shares = [job.result() for job in jobs]
    for uid, (markup, _) in shares[0].items():
        remarks = {name: text for share in shares for name, text in share[uid][1].items() if text}
        texts = sorted(set(remarks.values()))  # most frames share theirs with many others
        table = json.dumps([texts, {name: texts.index(text) for name, text in remarks.items()}])
        markup = markup.replace("$remarks", escape(table.replace("$", r"\u0024")))
        (folder / uid / "figure.html").write_text(markup, encoding="utf-8")
    for path in stale:
        receipts[path].touch()
    return folder


def figure_html(folder: Path, path: Path, cell: Any, way: str) -> str | None:
    """A cell's live figure, for a page that reaches the published frames by this relative way."""
    file = folder / f"{path.stem}-{cell.id}" / "figure.html"
    return file.read_text(encoding="utf-8").replace("$frames", way) if file.exists() else None


def publish(folder: Path, destination: Path) -> None:
    """Copy the pictures to `destination / "frames"`, in place of any earlier ones."""
    for old in (destination / "frames").glob("*/*.webp"):
        old.unlink()
    others = shutil.ignore_patterns("*.html", "*.receipt")
    shutil.copytree(folder, destination / "frames", ignore=others, dirs_exist_ok=True)
