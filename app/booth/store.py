"""The visit store: one SQLite file, beside a folder for each visit's take and results.

A row is written before its folder is made, marked as kept only once the folder is on the disk,
and removed only after the folder has gone. So a kill at any moment loses no kept visit and leaves
no file that the store does not know of.
"""

import re
import secrets
import shutil
import sqlite3
import threading
import time
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import get_type_hints

from filelock import FileLock, Timeout

from app.booth.records import DAY_S, Activity, Event, Figures, Grade, Plan, State, Terms, Visit
from app.booth.schema import MIGRATIONS
from foundation.errors import InputError
from foundation.files import check_version, flush, replacing, unwritable

STORE_FILE = "visits.sqlite3"


class Store:
    """Any thread may use it. Only one process at a time can open it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._turn = folder, threading.RLock()
        with ExitStack() as undo:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                undo.enter_context(FileLock(folder / "visits.lock", timeout=0, thread_local=False))
            except Timeout as error:
                raise InputError(
                    f"The visits in {folder} are open in another Hullbooth. Close that one first."
                ) from error
            except OSError as error:
                raise unwritable(folder, error) from error
            with self._explained():
                self._database = sqlite3.connect(folder / STORE_FILE, check_same_thread=False)
                undo.callback(self._database.close)
                self._database.row_factory = sqlite3.Row
                self._migrate()
            self._closers = undo.pop_all()
        self.sweep()

    def close(self) -> None:
        with self._turn:
            self._closers.close()

    def events(self) -> list[Event]:
        """Newest first."""
        return [_event(row) for row in self._run("SELECT * FROM events ORDER BY id DESC")]

    def save_event(self, plan: Plan, event_id: int | None = None) -> Event:
        """A new event, or a new plan for an old one. Its visits' terms only ever get stricter."""
        names, marks = ", ".join(Plan._fields), ", ".join("?" * len(plan))
        if event_id is None:
            rows = self._run(
                f"INSERT INTO events ({names}, created_at) VALUES ({marks}, ?) RETURNING *",
                *plan,
                time.time(),
            )
        else:
            self._run(
                "UPDATE visits SET in_cast = in_cast AND ?3, keep_days = CASE WHEN ?1 > 0 AND"
                " (keep_days = 0 OR keep_days > ?1) THEN ?1 ELSE keep_days END WHERE event_id = ?2",
                *(plan.retention_days, event_id, plan.with_cast),
            )
            rows = self._run(
                f"UPDATE events SET ({names}) = ({marks}) WHERE id = ? RETURNING *", *plan, event_id
            )
        return _event(rows[0])

    def next_number(self, event: Event) -> int:
        """A number is never given twice, even after its visit is deleted."""
        highest = (
            "SELECT max(last_number, (SELECT coalesce(max(number), 0) FROM visits WHERE event_id ="
            " ?1)) FROM events WHERE id = ?1"
        )
        return int(self._run(highest, event.id)[0][0]) + 1

    def begin(
        self, event: Event, number: int, name: str, consent: str, terms: Terms | None = None
    ) -> Visit:
        """Without `terms`, the visit has the event's period, and is shown to nobody else."""
        folder = f"{event.id}-{number:05d}-{secrets.token_hex(4)}"
        values = [event.id, number, name, _searchable(name), time.time(), consent]
        values += [event.plan.activity, State.OPEN, folder]
        terms = terms or Terms(keep_days=event.plan.retention_days, people=event.plan.people)
        (row,) = self._run(
            "INSERT INTO visits (event_id, number, name, search_name, started_at, consent,"
            f" activity, state, folder, {', '.join(Terms._fields)})"
            f" VALUES ({', '.join('?' * (len(values) + len(terms)))}) RETURNING *",
            *values,
            *terms,
        )
        return self._visit(row)

    def rename(self, visit: Visit, name: str) -> None:
        self._run(
            "UPDATE visits SET name = ?, search_name = ? WHERE id = ? AND state != ?",
            *(name, _searchable(name), visit.id, State.DELETING),
        )

    def keep(self, visit: Visit, grade: Grade | None, figures: Figures) -> None:
        try:
            _flush(visit.folder)
        except OSError as error:
            raise unwritable(visit.folder, error) from error
        names, marks = ", ".join(Figures._fields), ", ".join("?" * len(figures))
        with self._turn, self._explained(), self._database:
            self._database.execute(
                "UPDATE events SET last_number = max(last_number, ?) WHERE id = ?",
                (visit.number, visit.event_id),
            )
            self._database.execute(
                f"UPDATE visits SET (state, grade, {names}) = (?, ?, {marks}) WHERE id = ? AND"
                " state != ?",
                (State.KEPT, grade, *figures, visit.id, State.DELETING),
            )

    def visits(self, event: Event, search: str = "") -> list[Visit]:
        """The kept ones, newest first, whose name holds `search` or whose number is it."""
        text = _searchable(search).strip()
        rows = self._run(
            "SELECT * FROM visits WHERE event_id = ?1 AND state = ?2 AND (instr(search_name, ?3) OR"
            " CAST(number AS TEXT) = ltrim(?3, '#')) ORDER BY number DESC",
            *(event.id, State.KEPT, text),
        )
        return [self._visit(row) for row in rows]

    def count(self, event: Event) -> int:
        return int(
            self._run(
                "SELECT count(*) FROM visits WHERE event_id = ? AND state = ?", event.id, State.KEPT
            )[0][0]
        )

    def cast(self, event_id: int, count: int) -> list[Visit]:
        """The event's latest walkers who agreed to appear in others' scenes."""
        rows = self._run(
            "SELECT * FROM visits WHERE event_id = ? AND state = ? AND in_cast AND"
            " cadence_per_min IS NOT NULL ORDER BY number DESC LIMIT ?",
            *(event_id, State.KEPT, count),
        )
        return [self._visit(row) for row in rows]

    def linked(self) -> list[Visit]:
        """Those whose QR code works now, newest first."""
        rows = self._run(
            "SELECT * FROM visits WHERE token != '' AND link_until > ? AND state != ?"
            " ORDER BY id DESC",
            *(time.time(), State.DELETING),
        )
        return [self._visit(row) for row in rows]

    def add_keepsakes(self, visit: Visit, files: Mapping[str, bytes]) -> None:
        """Nothing is written for a visit that was deleted while they were being made."""
        with self._turn:
            if any(each.id == visit.id for each in self.linked()):
                for name, content in files.items():
                    with replacing(visit.keepsakes / name) as draft:
                        draft.write_bytes(content)

    def open_visits(self) -> list[Visit]:
        return [
            self._visit(row)
            for row in self._run("SELECT * FROM visits WHERE state = ?", State.OPEN)
        ]

    def delete(self, visit: Visit) -> None:
        """Its row and every file in its folder."""
        self._run(
            "UPDATE visits SET state = ?, name = '', search_name = '' WHERE id = ?",
            State.DELETING,
            visit.id,
        )
        try:
            with suppress(FileNotFoundError):
                shutil.rmtree(visit.folder)
        except OSError as error:
            raise InputError(
                f"{visit.folder} cannot be deleted yet ({error.strerror}). Close its files in other"
                " programs. Hullbooth will try again by itself."
            ) from error
        self._run("DELETE FROM visits WHERE id = ?", visit.id)

    def sweep(self) -> bool:
        """Delete what is past its own terms, and finish earlier deletions. True if any went."""
        rows = self._run(
            "SELECT * FROM visits WHERE state = ? OR (keep_days > 0 AND started_at + keep_days * ?"
            " < ?)",
            *(State.DELETING, DAY_S, time.time()),
        )
        for row in rows:
            with suppress(InputError):  # It stays marked, and the next sweep tries again.
                self.delete(self._visit(row))
        for row in self._run(
            "SELECT * FROM visits WHERE token != '' AND link_until < ?", time.time()
        ):
            shutil.rmtree(keepsakes := self._visit(row).keepsakes, ignore_errors=True)
            if not keepsakes.exists():
                self._run("UPDATE visits SET token = '' WHERE id = ?", row["id"])
        return bool(rows)

    def _migrate(self) -> None:
        # A deleted name must not linger in the file's free pages.
        self._database.executescript("PRAGMA secure_delete = ON; PRAGMA synchronous = FULL;")
        version = self._database.execute("PRAGMA user_version").fetchone()[0]
        check_version(self.folder / STORE_FILE, max(version, 1), len(MIGRATIONS))
        for number, script in enumerate(MIGRATIONS[version:], version + 1):
            self._database.executescript(f"BEGIN; {script} PRAGMA user_version = {number}; COMMIT;")

    def _run(self, statement: str, *values: object) -> list[sqlite3.Row]:
        with self._turn, self._explained(), self._database:
            return self._database.execute(statement, values).fetchall()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(
                f"{self.folder / STORE_FILE} cannot be used ({error}). Check the disk, restore the "
                "file from a copy, or choose another folder. The visits' takes are untouched."
            ) from error

    def _visit(self, row: sqlite3.Row) -> Visit:
        # Whatever the file says, nothing outside the store may be deleted.
        folder = self.folder / "visits" / (re.sub(r"[^\w-]", "_", row["folder"]) or "_")
        plain = {
            name: row[name]
            for name in ("id", "event_id", "number", "name", "started_at", "consent")
        }
        grade, figures = (
            row["grade"] and Grade(row["grade"]),
            Figures(*(row[name] for name in Figures._fields)),
        )
        terms = Terms(*(row[name] for name in Terms._fields))._replace(in_cast=bool(row["in_cast"]))
        activity = Activity(row["activity"])
        return Visit(
            **plain, activity=activity, grade=grade, figures=figures, folder=folder, terms=terms
        )


def sweep_folder(folder: Path) -> None:
    """For a store that is no longer in use. One that is absent or busy is left for next time."""
    with suppress(InputError, OSError):
        if (folder / STORE_FILE).exists():
            Store(folder).close()


def _event(row: sqlite3.Row) -> Event:
    """SQLite gives truth values as numbers, and choices as text."""
    values = (kind(row[name]) for name, kind in get_type_hints(Plan).items())
    return Event(row["id"], Plan._make(values))


def _searchable(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _flush(folder: Path) -> None:
    """Masks are not among these: their thousands are flushed as they are written."""
    for path in folder.rglob("*.*"):
        if path.is_file() and path.relative_to(folder).parts[0] != "masks":
            flush(path)
