"""Splits a sample sheet into one table of lanes a sample, for `wavelign map --lanes`."""

from __future__ import annotations

import bz2
import codecs
import csv
import gzip
import io
import lzma
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

# The headings that wavelign takes for the columns that the workflow must understand too.
HEADINGS = {
    "sample": "sm sample sampleid samplename".split(),
    "reads": "reads reads1 read1 r1 fastq fastq1 fq1 bam".split(),
    "mates": "mates mate reads2 read2 r2 fastq2 fq2".split(),
    "markdup": "markdup markdups markduplicates".split(),
}
FILE_COLUMNS = ("reads", "mates")
READS_EXTENSION = re.compile(r"\.(fastq|fq|fasta|fa|u?bam)(\.(gz|bgz|zst|bz2|xz))?$", re.IGNORECASE)
ANSWERS = dict.fromkeys("yes y true on 1".split(), True) | dict.fromkeys("no n false off 0".split(), False)
UNPACKERS: dict[bytes, Callable[[bytes], bytes]] = {b"\x1f\x8b": gzip.decompress, b"BZh9": bz2.decompress, b"\xfd7zXZ": lzma.decompress}


@dataclass
class Sample:
    name: str
    lanes: list[dict[str, str]] = field(default_factory=list)
    # None leaves it to the workflow's setting.
    markdup: bool | None = None

    def files(self) -> list[str]:
        return [lane[column] for lane in self.lanes for column in FILE_COLUMNS if lane.get(column)]

    def lanes_table(self) -> str:
        text = io.StringIO()
        writer = csv.DictWriter(text, list(self.lanes[0]), lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writeheader()
        writer.writerows(self.lanes)
        return text.getvalue()


def file_stem(name: str) -> str:
    """Snakemake pastes file names into its job scripts, so they hold nothing that a shell reads."""
    return re.sub(r"[^\w.-]|^[.-]", "_", unicodedata.normalize("NFC", name))


def yes_or_no(answer: object, setting: str = "markdup") -> bool:
    if str(answer).lower() not in ANSWERS:
        raise ValueError(f"{setting} is {answer!r}; write yes or no")
    return ANSWERS[str(answer).lower()]


def read(path: str) -> dict[str, Sample]:
    """Returns the samples by the stem of their output files."""
    rows = _rows(_text(path))
    columns = [_column(cell) for cell in next(rows, (0, []))[1]]
    known = [column for column in columns if column in HEADINGS]
    if "reads" not in known or len(set(known)) < len(known):
        raise ValueError(f"{path}: a line must name the columns, such as sample,reads,mates, and none twice")
    samples: dict[str, Sample] = {}
    listed: set[str] = set()
    sheet_name = os.path.splitext(os.path.basename(path))[0]
    for line, row in rows:
        try:
            lane = _lane(columns, row, os.path.dirname(os.path.abspath(path)), listed)
            _add(samples, lane.get("sample", sheet_name), lane)
        except ValueError as error:
            raise ValueError(f"{path}: line {line}: {error}") from None
    if not samples:
        raise ValueError(f"{path}: the sheet lists no samples")
    return samples


def _text(path: str) -> str:
    with open(path, "rb") as file:
        data = file.read()
    data = next((unpack(data) for magic, unpack in UNPACKERS.items() if data.startswith(magic)), data)
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8")
    except UnicodeDecodeError:
        raise ValueError(f"{path}: not UTF-8 text; save the sheet as CSV in UTF-8") from None
    return re.sub(r"\r\n?", "\n", text).replace("\ufeff", "")


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yields the heading, which is the first line to name the reads, and the rows under it, with their line numbers."""
    lines = [line + "\n" for line in text.split("\n")]
    for skipped, line in enumerate(lines):
        for separator in "\t,;":
            if "reads" not in map(_column, next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])):
                continue
            reader = csv.reader(lines[skipped:], delimiter=separator, skipinitialspace=True)
            for number, cells in enumerate([cell.strip() for cell in row] for row in reader):
                if number == 0 or not _is_filler(cells):
                    yield skipped + reader.line_num, cells
            return


def _is_filler(cells: list[str]) -> bool:
    """A # starts a comment only if a space follows or the row has one cell, since a sample may be called #1."""
    return not any(cells) or cells[0].startswith("# ") or cells[0].startswith("#") and not any(cells[1:])


def _column(heading: str) -> str:
    plain = re.sub(r"[\W_]", "", heading.lower())
    return next((column for column, names in HEADINGS.items() if plain in names), heading.strip())


def _lane(columns: list[str], row: list[str], folder: str, listed: set[str]) -> dict[str, str]:
    lane = {column: "" for column in columns if column}
    for place, cell in enumerate(row):
        if re.search(r"[\x00-\x1f]", cell):
            raise ValueError(f"{cell!r} holds a tab or a line break; remove it")
        if place < len(columns) and columns[place]:
            lane[columns[place]] = cell
        elif cell and (place >= len(columns) or READS_EXTENSION.search(cell)):
            raise ValueError(f"{cell!r} is in a column with no heading; put quotes around a cell that holds the separator")
    if lane.get("sample") == "" or not lane["reads"]:
        raise ValueError("the sample or its reads are missing")
    for column in FILE_COLUMNS:
        if not lane.get(column):
            continue
        lane[column] = os.path.join(folder, lane[column])
        if not os.path.isfile(lane[column]):
            raise ValueError(f"there is no file {lane[column]}; write its path in full or from the sheet's folder")
        if os.path.realpath(lane[column]) in listed:
            raise ValueError(f"{lane[column]} is listed twice")
        listed.add(os.path.realpath(lane[column]))
    return lane


def _add(samples: dict[str, Sample], name: str, lane: dict[str, str]) -> None:
    stem = file_stem(name)
    for other_stem, other in samples.items():
        # Some file systems ignore case.
        if other_stem.casefold() == stem.casefold() and other.name != name:
            raise ValueError(f"samples {other.name!r} and {name!r} would share the file {stem}.bam; rename one")
    sample = samples.setdefault(stem, Sample(name))
    if answer := lane.pop("markdup", ""):
        if sample.markdup not in (None, yes_or_no(answer)):
            raise ValueError(f"the lanes of {name!r} disagree about markdup")
        sample.markdup = yes_or_no(answer)
    sample.lanes.append(lane)
