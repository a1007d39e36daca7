"""The `komlos` command."""

from __future__ import annotations

import argparse
import io
import json
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from komlos_lib import comparison
from komlos_lib._checks import TooSlow, seed_number
from komlos_lib._display import one_line
from komlos_lib._version import VERSION
from komlos_lib.baselines import equal_sizes, random_signs
from komlos_lib.guarantee import RANDOM_SPLIT, is_random_split
from komlos_lib.systems import System, VectorSystem

from . import lab
from .lab import folder, progress, server, update

FOLDER = Path("komlos-course")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"komlos: {one_line(message)} (see {self.prog} --help)\n")


def _path(text: str) -> Path:
    """Not every shell expands ~, and the guard on --output must see the file that is read."""
    return Path(os.path.expanduser(text))


def _file_command(parser: argparse.ArgumentParser) -> Any:
    """Add what `split` and `color` share, and return the way to add more."""
    add = parser.add_argument
    add("file", type=_path, help="a CSV, TSV or .xlsx table; one set a line; a matrix; HIF")
    add("--columns", action="append", metavar="a,b", help="the columns to balance (default: all)")
    add("--seed", type=int, metavar="N", help="reproduce a run (default: a fresh seed)")
    add("--output", type=_path, metavar="OUT.csv", help="write the rows with a group column")
    add("--force", action="store_true", help="let --output replace an existing file")
    add("--json", action="store_true", help="print the result as JSON")
    add = parser.add_argument_group("how the file is read").add_argument
    kinds = "category, measurement, date or ignore; also exact, dmy or mdy"
    add("--kinds", action="append", metavar="COLUMN=KIND,...", help=kinds)
    add("--missing", action="append", metavar="a,b", help="all the words for a missing value")
    add("--skip", action="append", metavar="2-3,9", help="lines to leave out; 0 keeps all others")
    add("--header", type=int, metavar="LINE", help="the header's line, or 0 for none")
    add("--sheet", help="a workbook's sheet, by name or number (default: the first)")
    add("--format", choices=["table", "sets", "matrix", "mtx", "hif"], help="default: by suffix")
    add("--encoding", help="if not UTF-8, UTF-16 or Windows-1252")
    add("--separator", help="the character between cells; or tab, or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ',', if it cannot be told")
    return parser.add_argument


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="komlos", description="Even splits, and a course on how to find them.")
    parser.add_argument("--version", action="version", version=f"komlos {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    add = _file_command(commands.add_parser("split", help="make two equal, balanced groups"))
    add(
        "--robustness",
        type=float,
        default=equal_sizes.ROBUSTNESS,
        metavar="PHI",
        help="from 0, the best balance, to 1, pure chance (default: %(default)s)",
    )
    add("--best-of", type=int, default=1, metavar="N", help="keep the most even of N splits")
    add = _file_command(commands.add_parser("color", help="run one of the course's algorithms"))
    add("--method", choices=comparison.METHODS, default="bdg", help="default: bdg, the paper's")
    add("--time-limit", type=float, default=30, metavar="S", help="for optimum (default: 30)")
    add = commands.add_parser("lab", help="copy the course and open it in JupyterLab").add_argument
    add("dir", nargs="?", type=Path, default=FOLDER, help=f"default: {FOLDER}")
    add("--update", action="store_true", help="bring older notebooks up to date, with your answers")
    add("--copy-only", action="store_true", help="copy, and do not start JupyterLab")
    add("--no-solutions", action="store_true", help="leave out the solutions, for handing out")
    add("--no-browser", action="store_true", help="print the address, and open no browser")
    add("--port", type=int, help="default: 8888, or the next free one")
    add("--hub", nargs=argparse.REMAINDER, help="for JupyterHub's spawner, with server options")
    add = commands.add_parser("progress", help="list the exercises done, and the next").add_argument
    add("dir", nargs="?", type=_path, help=f"default: {FOLDER}, here, or ~/{FOLDER}")
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    words: list[str] = []
    for word in sys.argv[1:] if argv is None else argv:  # argparse takes -99,NA for an option
        words.append(f"{words.pop()}={word}" if words[-1:] == ["--missing"] else word)
    args = _parser().parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows console may lack √ or a user's name
    try:
        commands = {"split": _split, "color": _color, "lab": _lab, "progress": _progress}
        return commands[args.command](args)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, MemoryError, ImportError) as error:
        print(f"komlos: {one_line(str(error)) or 'Out of memory.'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("komlos: Interrupted.", file=sys.stderr)
        return 130


def _lab(args: argparse.Namespace) -> int:
    solutions = not args.no_solutions
    try:
        if args.hub is not None:
            folder.make_private(args.dir)
        if args.update:
            for line in update.update_course(args.dir, solutions):
                print(line, flush=True)
        print("\n".join(lab.copy_course(args.dir, solutions)), flush=True)
    except (ValueError, OSError) as error:
        if args.hub is None:
            raise
        print(f"komlos: {error}", file=sys.stderr)  # a student needs the server to mend this
    if args.copy_only:
        return 0
    if args.hub is not None:
        server.launch_on_hub(args.dir, args.hub)
    else:
        options = ["--no-browser"] if args.no_browser else []
        if args.port:
            options.append(f"--port={args.port}")
        lab.launch(args.dir, options)
    return 0


def _progress(args: argparse.Namespace) -> int:
    usual = [FOLDER, Path.cwd(), _path(f"~/{FOLDER}")]
    with_notebooks = (place for place in usual if any(place.glob("*.ipynb")))
    print(progress.report(args.dir or next(with_notebooks, Path.cwd())))
    return 0


def _read(args: argparse.Namespace) -> tuple[System, int]:
    """The system and the seed. A bad destination is refused before any work is done."""
    from komlos_lib.tables import groups, read

    if args.output:
        if args.output.exists() and args.file.exists() and args.output.samefile(args.file):
            raise ValueError("--output names the input file; choose another name.")
        groups.require_free(args.output, args.force)
    seed = secrets.randbelow(10**6) if args.seed is None else seed_number(args.seed)
    given = vars(args)
    once = ("format", "encoding", "separator", "decimal", "header", "sheet")
    how = {key: given[key] for key in once}
    for key in ("columns", "kinds", "missing", "skip"):  # these may be repeated
        how[key] = given[key] and ",".join(given[key])
    return read(args.file, **how), seed


def _finish(args: argparse.Namespace, system: System, coloring: Any, facts: Any, text: str) -> int:
    from komlos_lib.tables import save_groups

    if args.output:
        save_groups(system, coloring, args.output, args.force)
        text += f"\nWrote {args.output}"
    common = {"n": system.n, "m": system.m, "notes": system.notes, "version": VERSION}
    print(json.dumps({**common, **facts, "coloring": coloring.tolist()}) if args.json else text)
    return 0


def _split(args: argparse.Namespace) -> int:
    from komlos_lib.tables.splitting import split

    system, seed = _read(args)
    result = split(system, robustness=args.robustness, seed=seed, best_of=args.best_of)
    lines = result.balance.reset_index(names="what")
    balance = json.loads(lines.to_json(orient="records", date_format="iso", double_precision=15))
    facts = {"sizes": result.sizes, "balance": balance, "uneven": result.uneven}
    facts |= {"robustness": args.robustness, "seed": seed, "best_of": args.best_of}
    return _finish(args, system, result.coloring, facts, result.summary())


@contextmanager
def _nothing_printed() -> Iterator[None]:
    """HiGHS can print from C, past sys.stdout, which would spoil the JSON."""
    kept = os.dup(1)
    try:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _color(args: argparse.Namespace) -> int:
    system, seed = _read(args)
    try:
        with _nothing_printed() if args.json else nullcontext():
            coloring, proved = comparison.run(system, args.method, seed, args.time_limit)
    except TooSlow:  # its own advice is about arguments that the command does not have
        raise ValueError(
            f"--method {args.method} is too slow for {system.n:,} elements against {system.m:,} "
            f"sets. Use {'komlos split' if system.table is not None else 'fewer elements or sets'}."
        ) from None
    facts = {"discrepancy": system.discrepancy(coloring), "method": args.method, "seed": seed}
    facts |= {"scale": system.scale, "proved": proved}
    warnings, sizes = [], ((coloring > 0).sum(), (coloring < 0).sum())
    if args.method == "bdg" and is_random_split(system, np.zeros(system.n)):
        warnings.append(RANDOM_SPLIT)
    if system.table is not None and abs(coloring.sum()) > 1:
        warnings.append(
            "The groups are unequal ({} and {}). For equal ones, use komlos split.".format(*sizes)
        )
    report = map(one_line, _report(system, coloring, args.method, proved) + warnings)
    text = "\n".join([system.summary(), *report, f"Seed: {seed}"])
    return _finish(args, system, coloring, {**facts, "warnings": warnings}, text)


def _report(system: System, coloring: np.ndarray, method: str, proved: bool) -> list[str]:
    coins = np.median([system.discrepancy(random_signs(system, seed)) for seed in range(101)])
    lines = ["", f"Method: {comparison.METHODS[method]}"]
    if method == "optimum":
        lines[-1] += ", proved optimal" if proved else ", not proved optimal within the time limit"
    units = ", before scaling" if isinstance(system, VectorSystem) else ""
    unscaled = f"; before scaling, {system.discrepancy(coloring) * system.scale:.4g}"
    lines += [
        f"Discrepancy: {system.discrepancy(coloring):.4g} "
        f"(a random split: {coins:.4g}, median of 101){unscaled if system.scale != 1 else ''}",
        f"Groups: {(coloring > 0).sum()} in A, {(coloring < 0).sum()} in B",
        f"Worst sets, A minus B{units}:",
    ]
    imbalance = system.imbalance(coloring) * system.scale
    worst = np.argsort(-np.abs(imbalance), kind="stable")[:5]
    return lines + [f"  {imbalance[j]:+7.4g}  {system.row_names[j]}" for j in worst]
