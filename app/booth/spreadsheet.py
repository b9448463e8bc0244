"""An event's visits as a CSV file that spreadsheets open properly."""

import csv
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from unicodedata import normalize

from app.booth.records import Figures, Visit
from foundation.files import replacing

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NOT_TEXT = re.compile(rf"\s*([-=+@.(#$\d]|(true|false)\s*$|({_MONTHS})[a-z]*[ -]?\d)", re.I)


def write_visits(path: Path, visits: Sequence[Visit]) -> None:
    """In UTF-8 with the mark that Excel needs. An apostrophe keeps an odd name as text."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file)
        table.writerow(
            ["number", "name", "time", "consent", "activity", "verdict", *Figures._fields]
        )
        for visit in sorted(visits, key=lambda each: each.number):
            name = (
                f"'{visit.name}" if _NOT_TEXT.match(normalize("NFKC", visit.name)) else visit.name
            )
            moment = datetime.fromtimestamp(visit.started_at).isoformat(" ", "seconds")
            figures = ["" if value is None else round(value, 3) for value in visit.figures]
            table.writerow(
                [visit.number, name, moment, visit.consent, visit.activity, visit.grade, *figures]
            )
