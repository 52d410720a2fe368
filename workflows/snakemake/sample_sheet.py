"""Splits a sample sheet into one table of lanes a sample, for `wavelign map --lanes`."""

import codecs
import csv
import io
import os
import re
import unicodedata
from dataclasses import dataclass, field

# The headings that wavelign takes for the columns that the workflow must understand too.
HEADINGS = {
    "sample": "sm sample sampleid samplename".split(),
    "reads": "reads reads1 read1 r1 fastq fastq1 fq1 bam".split(),
    "mates": "mates mate reads2 read2 r2 fastq2 fq2".split(),
}
FILE_COLUMNS = ("reads", "mates")


@dataclass
class Sample:
    name: str
    lanes: list[dict[str, str]] = field(default_factory=list)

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


def read(path: str) -> dict[str, Sample]:
    """Returns the samples by the stem of their output files."""
    text = _text(path)
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=_separator(text), skipinitialspace=True)
    columns = [_column(cell) for cell in next((row for row in rows if any(row)), [])]
    named = [column for column in columns if column]
    if "sample" not in named or "reads" not in named or len(set(named)) < len(named):
        raise ValueError(f"{path}: the first line must name the columns sample and reads, and no column twice")
    samples: dict[str, Sample] = {}
    listed: set[str] = set()
    for row in rows:
        if not "".join(row).strip():
            continue
        try:
            lane = _lane(columns, row, os.path.dirname(os.path.abspath(path)), listed)
            _add(samples, lane)
        except ValueError as error:
            raise ValueError(f"{path}: line {rows.line_num}: {error}") from None
    if not samples:
        raise ValueError(f"{path}: the sheet lists no samples")
    return samples


def _text(path: str) -> str:
    with open(path, "rb") as file:
        data = file.read()
    try:
        return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path}: not UTF-8 text; save the sheet as CSV in UTF-8") from None


def _separator(text: str) -> str:
    heading = next(iter(text.strip().splitlines()), "")
    return max(",\t;", key=heading.count)


def _column(heading: str) -> str:
    plain = re.sub(r"[\W_]", "", heading.lower())
    return next((column for column, names in HEADINGS.items() if plain in names), heading.strip())


def _lane(columns: list[str], row: list[str], folder: str, listed: set[str]) -> dict[str, str]:
    lane = {column: "" for column in columns if column}
    for place, cell in enumerate(cell.strip() for cell in row):
        if re.search(r"[\x00-\x1f]", cell):
            raise ValueError(f"{cell!r} holds a tab or a line break; remove it")
        if place < len(columns) and columns[place]:
            lane[columns[place]] = cell
        elif cell:
            raise ValueError(f"{cell!r} is in a column with no heading; put quotes around a cell that holds the separator")
    if not lane["sample"] or not lane["reads"]:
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


def _add(samples: dict[str, Sample], lane: dict[str, str]) -> None:
    name = lane["sample"]
    stem = file_stem(name)
    for other_stem, other in samples.items():
        # Some file systems ignore case.
        if other_stem.casefold() == stem.casefold() and other.name != name:
            raise ValueError(f"samples {other.name!r} and {name!r} would share the file {stem}.bam; rename one")
    samples.setdefault(stem, Sample(name)).lanes.append(lane)
