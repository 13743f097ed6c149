"""Split a delimited text file into lines and cells, under each delimiter that it might use."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from bs4.dammit import UnicodeDammit

from ...errors import MonitorError

_DELIMITERS = ",;\t|"
# Tried in order, after any byte-order mark. The last takes any byte, so nothing is ever guessed.
_ENCODINGS = ["utf-8", "cp1252", "latin-1"]
# Anything but space, a delimiter or an empty pair of quotation marks.
_CONTENT = re.compile(r'[^\s,;|"]|"(?<!"")(?!")')


def decoded(content: bytes) -> str:
    """The file's text, with plain line ends. What is plainly no table is refused."""
    text = UnicodeDammit(content, user_encodings=_ENCODINGS).unicode_markup or ""
    if "\0" in text.rstrip("\0") or text.startswith("%PDF"):
        raise MonitorError(
            "this is not a spreadsheet, or it is UTF-16 text with no byte-order mark; use an xlsx, "
            "xls or ods file, or save the text as UTF-8"
        )
    if text.lstrip("\ufeff \r\n")[:9].lower().startswith(("<!doctype", "<html", "<?xml")):
        raise MonitorError("this is a web page, not a spreadsheet; download the workbook itself")
    if text.startswith("version https://git-lfs"):
        raise MonitorError(
            "this is a Git LFS pointer, not the file itself; run `git lfs pull`, or download it"
        )
    return text.replace("\ufeff", "").rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")


def filled_lines(text: str, most: int) -> dict[int, str]:
    """The first lines that hold something, by their numbers."""
    lines = dict(islice(_filled_lines(text), most))
    # A quotation mark in a comment, or one with no partner, must not swallow the table.
    lines = {
        n: line.replace('"', "") if line.startswith("#") else line for n, line in lines.items()
    }
    if sum(line.count('"') for line in lines.values()) % 2:
        stray = next(number for number, line in lines.items() if line.count('"') % 2)
        lines[stray] = lines[stray].replace('"', "")
    return lines


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """It leaps over empty lines, of which a file may have millions."""
    number, end = 1, 0
    while found := _CONTENT.search(text, end):
        number += text.count("\n", end, found.start())
        start, end = text.rfind("\n", 0, found.start()) + 1, text.find("\n", found.start())
        end = len(text) if end < 0 else end
        yield number, text[start:end]


def delimiters_for(lines: dict[int, str]) -> str:
    """The space is among them only if most of the last lines look split by it."""
    sample = [*lines.values()][-200:]
    spaced = sum(bool(re.search(r'[\d"] +[^\s,;|]', line)) for line in sample)
    return f"{_DELIMITERS} " if 2 * spaced > len(sample) else _DELIMITERS


def split(lines: dict[int, str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the number of its last line. It may raise `csv.Error`."""
    numbers = list(lines)
    source = map(_quoted, lines.values()) if delimiter == " " else lines.values()
    reader = csv.reader(
        (f"{line}\n" for line in source), delimiter=delimiter, skipinitialspace=True
    )
    return ((numbers[reader.line_num - 1], cells) for cells in reader)


def _quoted(line: str) -> str:
    """Where columns are aligned with runs of spaces, keep a label of several words together."""
    line = re.sub(r"^# +", "#", line.replace("\t", "  ").strip())
    pieces = re.split(r" {2,}", line)
    if len(pieces) < 3 or re.search(r'"|(?<!\S)[-+\d.,]+ \S|\d [-+\d]', line):
        return line
    return " ".join(f'"{piece}"' for piece in pieces)
