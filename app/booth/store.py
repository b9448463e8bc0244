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
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from app.booth.records import Activity, Event, Figures, Grade, Plan, State, Visit
from foundation.errors import InputError
from foundation.files import check_version, flush, unwritable

STORE_FILE = "visits.sqlite3"
# Each takes the schema to the next version, which is kept as SQLite's `user_version`.
_MIGRATIONS = (
    """
    CREATE TABLE events (
        id INTEGER PRIMARY KEY, created_at REAL NOT NULL, last_number INTEGER NOT NULL DEFAULT 0,
        name TEXT NOT NULL, activity TEXT NOT NULL, seconds REAL NOT NULL,
        countdown_s REAL NOT NULL, hands_free INTEGER NOT NULL, keep_video INTEGER NOT NULL,
        retention_days INTEGER NOT NULL);
    CREATE TABLE visits (
        id INTEGER PRIMARY KEY AUTOINCREMENT, event_id INTEGER NOT NULL REFERENCES events,
        number INTEGER NOT NULL, name TEXT NOT NULL, search_name TEXT NOT NULL,
        started_at REAL NOT NULL, consent TEXT NOT NULL, activity TEXT NOT NULL,
        state TEXT NOT NULL, folder TEXT NOT NULL UNIQUE, grade TEXT,
        height_m REAL, movement_m_s REAL, cadence_per_min REAL, speed_m_s REAL, stride_m REAL,
        step_asymmetry REAL);
    CREATE INDEX visits_by_event ON visits (event_id, state, number);
    """,
)
_DAY_S = 86_400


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
        """A new event, or a new plan for an old one."""
        names, marks = ", ".join(Plan._fields), ", ".join("?" * len(plan))
        if event_id is None:
            rows = self._run(
                f"INSERT INTO events ({names}, created_at) VALUES ({marks}, ?) RETURNING *",
                *plan,
                time.time(),
            )
        else:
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

    def begin(self, event: Event, number: int, name: str, consent: str) -> Visit:
        folder = f"{event.id}-{number:05d}-{secrets.token_hex(4)}"
        (row,) = self._run(
            "INSERT INTO visits (event_id, number, name, search_name, started_at, consent,"
            " activity, state, folder) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING *",
            *(event.id, number, name, _searchable(name), time.time(), consent),
            *(event.plan.activity, State.OPEN, folder),
        )
        return self._visit(row)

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

    def sweep(self) -> None:
        """Delete what is past its event's retention period, and finish earlier deletions."""
        rows = self._run(
            "SELECT visits.* FROM visits JOIN events ON events.id = event_id WHERE state = ? OR"
            " (retention_days > 0 AND started_at + retention_days * ? < ?)",
            *(State.DELETING, _DAY_S, time.time()),
        )
        for row in rows:
            with suppress(InputError):  # It stays marked, and the next sweep tries again.
                self.delete(self._visit(row))

    def _migrate(self) -> None:
        # A deleted name must not linger in the file's free pages.
        self._database.executescript("PRAGMA secure_delete = ON; PRAGMA synchronous = FULL;")
        version = self._database.execute("PRAGMA user_version").fetchone()[0]
        check_version(self.folder / STORE_FILE, max(version, 1), len(_MIGRATIONS))
        for number, script in enumerate(_MIGRATIONS[version:], version + 1):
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
        return Visit(
            **plain, activity=Activity(row["activity"]), grade=grade, figures=figures, folder=folder
        )


def _event(row: sqlite3.Row) -> Event:
    plan = Plan(*(row[name] for name in Plan._fields))
    plan = plan._replace(
        activity=Activity(plan.activity),
        hands_free=bool(plan.hands_free),
        keep_video=bool(plan.keep_video),
    )
    return Event(row["id"], plan)


def _searchable(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _flush(folder: Path) -> None:
    """Masks are not among these: their thousands are flushed as they are written."""
    for path in folder.rglob("*.*"):
        if path.is_file() and path.relative_to(folder).parts[0] != "masks":
            flush(path)
