"""Numbers and users' text, made safe and stable for Markdown, plots and spreadsheets."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np


def escape(text: object) -> str:
    """``text`` as Markdown that shows exactly it, on one line."""
    # JupyterLab finds maths before it reads escapes, so a dollar sign needs an element of its own.
    line = re.sub(r"([\\`*_{}\[\]<>|#~&!:@])", r"\\\1", " ".join(str(text).split()))
    return line.replace("$", r"<span>\$</span>")


def plot_text(text: object) -> str:
    """``text`` as a Matplotlib label that is not read as maths or hidden from the legend."""
    return re.sub("^_", " _", str(text).replace("$", r"\$"))


def show(value: object, digits: int = 6) -> str:
    """A number, flag, text or list, in a form that rounding noise does not change."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        entries = [show(entry, digits) for entry in value[:12]]
        rest = f", … ({len(value):,} in all)" if len(value) > 12 else ""
        return f"[{', '.join(entries)}{rest}]"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and math.isfinite(value):
        # Rounding twice settles exact ties, such as 5/128, the same way on every machine.
        return f"{float(f'{value:.{digits + 4}g}') + 0.0:.{digits}g}"
    return "none" if value is None else str(value)


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A Markdown table of cells that are Markdown already."""
    names = list(header)
    lines = [names, ["---"] * len(names), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def write_csv(path: Path, columns: Mapping[str, Sequence[object]]) -> None:
    """Write columns as CSV, marking any text that a spreadsheet would run as a formula."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, columns))
        writer.writerows(map(_inert, row) for row in zip(*columns.values(), strict=True))


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(tuple("=+-@\t\r"))
    return f"'{cell}" if is_formula else cell
