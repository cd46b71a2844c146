"""Finding the delimiter, the heading and the first row of data in the top lines of a file.

A sniffer that looks at punctuation alone cannot tell ``5,5`` from two cells, nor a title from a
heading. So the csv module splits the lines by each delimiter in turn, and the reading is kept in
which a heading that the caller knows stands above rows of values.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from gskey.inputs import InputError
from gskey.measurements.cells import Kind, is_unit, kind, quoted
from gskey.measurements.files import Sheet
from gskey.measurements.lines import ONE_COLUMN, SPACES, Row, comment_text, split_rows, top_lines

HeadingTest: TypeAlias = Callable[[Sequence[str]], bool]

# In order of preference: a comma or a space often stands inside a cell, a tab hardly ever.
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_VALUES = {Kind.NUMBER, Kind.MARK}


@dataclass(frozen=True)
class Layout:
    """How a table is laid out.

    Attributes:
        delimiter: What separates its cells.
        heading: The row of column names, if there is one.
        is_known: Whether the caller's test recognised that row.
        units: The cells of a row of units under it.
        rows: The first rows of data.
        start: How many lines come before the data.
        notes: What the reader should be told.
    """

    delimiter: str
    heading: Row | None
    is_known: bool
    units: list[str]
    rows: list[Row]
    start: int
    notes: tuple[str, ...]


def find_layout(sheet: Sheet, is_heading: HeadingTest, min_columns: int) -> Layout:
    """The layout of a sheet, whose heading ``is_heading`` may recognise."""
    lines, delimiter, notes = top_lines(sheet.text), sheet.delimiter, list[str]()
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0], re.IGNORECASE):
        lines[0], delimiter = "", delimiter or declared[1]
    try:
        may_be_one = delimiter is None and min_columns == 1
        if may_be_one and _is_one_column(sheet.source, lines, is_heading, notes):
            delimiter = ONE_COLUMN
        if delimiter is None or not delimiter.isascii():
            delimiter = _best_delimiter(lines, is_heading)
        rows = split_rows(lines, delimiter)
    except csv.Error as error:
        raise InputError(f"{sheet.source}: the first rows are not a table ({error})") from None

    known = _known_heading(rows, is_heading)
    heading = known or _other_heading(rows, notes)
    start = heading.last if heading else _first_data_line(rows) - 1
    body = [row for row in rows if row.line > start and not row.is_comment]
    units: list[str] = []
    if heading and body and _is_units(body[0]):
        units, start = body[0].cells, body.pop(0).last
    if known and body:
        _refuse_data_above(sheet.source, rows, known, body[0], is_heading)
    return Layout(delimiter, heading, known is not None, units, body, start, tuple(notes))


def usual_width(rows: Sequence[Row]) -> int:
    """The most common number of cells, among the rows with values if there are any."""
    rows = [row for row in rows if not row.is_comment]
    widths = Counter(len(row.cells) for row in reversed(list(filter(_has_values, rows)) or rows))
    return widths.most_common(1)[0][0] if widths else 0


def _kinds(row: Row) -> tuple[Kind, ...]:
    return tuple(map(kind, row.cells))


def _has_values(row: Row) -> bool:
    return not row.is_comment and not _VALUES.isdisjoint(_kinds(row))


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_units(row: Row) -> bool:
    return any(map(is_unit, row.cells)) and {Kind.NUMBER, Kind.FIGURES}.isdisjoint(_kinds(row))


def _is_one_column(
    source: str, lines: list[str], is_heading: HeadingTest, notes: list[str]
) -> bool:
    """Whether each line is one number, in which a comma is then a decimal mark."""
    texts = [line.strip().strip('"') for line in lines]
    data = [i for i, text in enumerate(texts) if text and comment_text(text) is None]
    numbers = [i for i in data if kind(texts[i]) is Kind.NUMBER and texts[i][-1] != ","]
    if not numbers:
        return False
    others = [i for i in data if i > numbers[0] and kind(texts[i]) is not Kind.MISSING]
    if 2 * len(numbers) <= len(others) + 1:
        return False
    pairs = [texts[i].split(",") for i in numbers if "," in texts[i]]
    if not pairs:
        return True
    before = range(numbers[0])
    above = [i for i in before if i in data] or [i for i in before if texts[i]]
    top = texts[above[-1]] if above else ""
    name, comma, rest = top.partition(",")
    either = (
        f"{source}, row {numbers[0] + 1}: {quoted(','.join(pairs[0]))} may be one number with a "
        "decimal comma or two cells; put a heading above it that has a name for each column, "
        "such as 'SNR' or 'time,SNR'"
    )
    if comma:
        if is_heading([name]) and is_unit(rest):
            return True
        if is_heading([name]) and rest.startswith(" ") and not is_heading([rest]):
            raise InputError(either)
        return False
    if len(pairs) == len(numbers) and not is_heading([top]):
        counts = [int(whole) for whole, _ in pairs if whole.isdecimal()]
        if len(counts) == len(pairs) > 2 and all(b - a == 1 for a, b in pairwise(counts)):
            raise InputError(either)
        notes.append(
            f"each row, such as {quoted(','.join(pairs[0]))}, was read as one number with a "
            "decimal comma, not as two cells"
        )
    return True


def _best_delimiter(lines: list[str], is_heading: HeadingTest) -> str:
    best, best_score = ONE_COLUMN, (False, -1.0)
    is_exact = False
    for delimiter in _DELIMITERS:
        if delimiter == SPACES and is_exact:
            break
        if not any(delimiter in line for line in lines):
            continue
        try:
            rows = split_rows(lines, delimiter)
        except csv.Error:
            continue
        width = usual_width(rows)
        heading = _known_heading(rows, is_heading) or _other_heading(rows, [])
        names = heading.cells if heading else []
        fits = len(names) > 1 and len(names) >= width - 1
        if delimiter == SPACES:
            fits = fits and width > 1 and not any(re.search(r"[,;|]", name) for name in names)
        if width < 2 and not (fits and is_heading(names)):
            continue
        start = heading.last if heading else 0
        body = [row for row in rows if row.line > start and not row.is_comment]
        if body and not _is_units(body[0]):
            fits = fits and bool(set(_kinds(body[0])) - {Kind.WORD, Kind.FIGURES})
        cells = [cell for row in body for cell in row.cells if cell]
        clean = sum(kind(cell) not in (Kind.WORD, Kind.FIGURES) for cell in cells)
        score = (fits and (is_heading(names) or len(names) == width), clean / max(len(cells), 1))
        if score > best_score:
            best, best_score, is_exact = delimiter, score, fits and len(names) == width
    return best


def _known_heading(rows: list[Row], is_heading: HeadingTest) -> Row | None:
    """The fullest row that the caller knows; a title may use the same words, but stands higher."""
    known = [row for row in rows if is_heading(row.cells)]
    last_values = max((row.line for row in rows if _has_values(row)), default=0)
    known = [row for row in known if row.line < last_values] or known
    if plain_rows := [row for row in known if not row.is_comment]:
        enough = max(usual_width(rows) - 1, 1)
        best = max(plain_rows, key=lambda row: (min(_filled(row), enough), row.line))
        if 2 * _filled(best) < max(map(_filled, rows)) and _filled(best) == 1:
            # A title that mentions the word, above a table with other names.
            other = _other_heading(rows, [])
            if other and other.line > best.line and _filled(other) > 1:
                return None
        return next(row for row in plain_rows if row.cells == best.cells)
    # NumPy writes the heading as a comment.
    other, width, first = _other_heading(rows, []), usual_width(rows), _first_data_line(rows)
    if other and not other.is_comment:
        return None
    known = [row for row in known if row.line < first and len(row.cells) == width]
    return known[-1] if known else None


def _other_heading(rows: list[Row], notes: list[str]) -> Row | None:
    """The row of names just above the data, whatever the names are."""
    data = [row for row in rows if not row.is_comment]
    if len(data) > 1 and _is_pandas_heading(data[0], data[1:]):
        if data[0].cells == ["0"]:
            notes.append(
                f"the 0 in row {data[0].line} was taken for the heading that pandas writes"
            )
        return data[0]
    first, width = _first_data_line(rows), usual_width(rows)
    above = [row for row in rows if row.line < first and not _is_units(row)]
    names = [row for row in above if not row.is_comment and len(row.cells) >= width - 1]
    names = [row for row in names if 2 * _filled(row) >= max(map(_filled, data))]
    comments = [row for row in above if row.is_comment and len(row.cells) == width > 1]
    return max(names or comments, key=lambda row: (_filled(row), row.line), default=None)


def _is_pandas_heading(row: Row, below: list[Row]) -> bool:
    """Columns without names are headed 0, 1, 2 and so on."""
    has_index = not row.cells[0]
    names = row.cells[has_index:]
    if not names or names != [str(i) for i in range(len(names))]:
        return False
    if has_index:
        return all(other.cells[0] for other in below)
    cells = [cell for other in below for cell in other.cells if kind(cell) is not Kind.MISSING]
    return all(re.search(r"[.,a-zA-Z]", cell) for cell in cells)


def _first_data_line(rows: list[Row]) -> int:
    """Where the data starts if no heading is known: at the top of the first run of values."""
    data = [row for row in rows if not row.is_comment]
    shapes = Counter(_kinds(row) for row in reversed(data) if _has_values(row))
    if not shapes:
        return data[0].last + 1 if data else 1
    shape = shapes.most_common(1)[0][0]
    values = [j for j, cell in enumerate(shape) if cell is not Kind.WORD]

    def is_data(row: Row) -> bool:
        kinds = _kinds(row)
        named = [j for j in values if j < len(kinds) and kinds[j] is Kind.WORD]
        if row is data[0] and Kind.MARK in kinds and Kind.NUMBER in shape:
            return Kind.NUMBER in kinds  # R heads a vector "x", which is also a tick.
        if len(kinds) != len(shape):
            return Kind.NUMBER in kinds and Kind.WORD not in kinds
        return not named or (len(named) == 1 and kinds[0] is shape[0] is Kind.NUMBER)

    index = next(i for i, row in enumerate(data) if _kinds(row) == shape)
    # Text or a gap in the first rows must not hide the rows of data above it.
    for i, row in enumerate(data[:index]):
        if _has_values(row) and Kind.WORD not in _kinds(row) and is_data(row):
            index = i
            break
    while index and is_data(data[index - 1]):
        index -= 1
    return data[index].line


def _refuse_data_above(
    source: str, rows: list[Row], heading: Row, first: Row, is_heading: HeadingTest
) -> None:
    under_a_heading = False
    for row in rows:
        if row.line >= heading.line:
            return
        looks_like_data = _has_values(row) and _kinds(row) == _kinds(first)
        if looks_like_data and (under_a_heading or Kind.WORD not in _kinds(row)):
            raise InputError(
                f"{source}, row {row.line}: this looks like data, but stands above the heading in "
                f"row {heading.line}; keep one table in the file, or start the row with #"
            )
        if not row.is_comment and is_heading(row.cells) and _filled(row) >= _filled(first):
            under_a_heading = True
