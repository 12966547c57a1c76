"""The cache of finished replications: one SQLite file, written by the parent process alone.

It uses the rollback journal, because write-ahead logging fails on network disks.
docs/cache.md describes the format.
"""

import errno
import json
import sqlite3
import struct
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from mcrep.arrays import Array
from mcrep.cache.record import Record
from mcrep.errors import InputError

FORMAT = 1
_APPLICATION = int.from_bytes(b"mcrp")
_SAVE_EVERY, _LOCK_WAIT = 2.0, 30.0  # seconds
_SCHEMA = (
    "CREATE TABLE tasks (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE,"
    " description TEXT NOT NULL)",
    "CREATE TABLE layouts (id INTEGER PRIMARY KEY, names TEXT NOT NULL UNIQUE)",
    "CREATE TABLE records (task INTEGER NOT NULL REFERENCES tasks, replication INTEGER NOT NULL,"
    " status TEXT NOT NULL, layout INTEGER NOT NULL REFERENCES layouts, numbers BLOB NOT NULL,"
    " message TEXT NOT NULL, seconds REAL NOT NULL, PRIMARY KEY (task, replication)) WITHOUT ROWID",
    f"PRAGMA application_id = {_APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
)
_OF_TASK = "task = (SELECT id FROM tasks WHERE key = ?) AND replication >= ? AND replication < ?"


class Task(NamedTuple):
    """One step on the replications of one series."""

    key: str
    description: str


class Store:
    def __init__(self, folder: Path, *, create: bool = True) -> None:
        """Without `create`, a cache that does not exist reads as an empty one."""
        self.path = folder / "fits.sqlite"
        self._unsaved: list[tuple[Task, int, Record]] = []
        self._saved_at, self._broken = time.monotonic(), False
        try:
            if create:
                folder.mkdir(parents=True, exist_ok=True)
            target = self.path if create or self.path.exists() else ":memory:"
        except OSError as error:
            raise InputError(
                f"{folder}: cannot hold the cache ({error.strerror}); choose another with --cache."
            ) from None
        with self._explaining():
            self._db = sqlite3.connect(target, timeout=_LOCK_WAIT, isolation_level=None)
            try:
                self._check_format()
            except BaseException:
                self._db.close()
                raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.save()
        finally:
            self._db.close()

    def done(self, task: Task, count: int) -> Array:
        """Which of the first `count` replications are stored."""
        mask = np.zeros(count, dtype=bool)
        with self._explaining():
            query = f"SELECT replication FROM records WHERE {_OF_TASK}"
            rows = self._db.execute(query, (task.key, 0, count))
            mask[np.fromiter((row[0] for row in rows), dtype=np.intp)] = True
        return mask

    def succeeded(self, task: Task) -> bool:
        """Whether any of its replications has."""
        with self._explaining():
            query = f"SELECT 1 FROM records WHERE {_OF_TASK} AND status != 'failed' LIMIT 1"
            return bool(self._db.execute(query, (task.key, 0, 2**62)).fetchone())

    def read(self, task: Task, start: int, stop: int) -> Iterator[tuple[int, Record]]:
        layouts: dict[str, list[str]] = {}
        with self._explaining():
            rows = self._db.execute(
                "SELECT replication, status, names, numbers, message, seconds FROM records"
                f" JOIN layouts ON layouts.id = layout WHERE {_OF_TASK} ORDER BY replication",
                (task.key, start, stop),
            )
            for replication, status, layout, numbers, message, seconds in rows:
                names = layouts.get(layout) or layouts.setdefault(layout, json.loads(layout))
                values = dict(zip(names, struct.unpack(f"<{len(names)}d", numbers), strict=True))
                yield replication, Record(status, values, message, seconds)

    def add(self, task: Task, replication: int, record: Record) -> None:
        self._unsaved.append((task, replication, record))

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved_at > _SAVE_EVERY:
            self.save()

    def save(self) -> None:
        """If this is interrupted, the next call saves the same records."""
        if self._unsaved and not self._broken:
            with self._explaining(), self._transaction():
                self._insert(self._unsaved)
        self._unsaved, self._saved_at = [], time.monotonic()

    def tasks(self) -> dict[Task, int]:
        """Each with the number of its records."""
        with self._explaining():
            rows = self._db.execute(
                "SELECT key, description, (SELECT count(*) FROM records WHERE task = id) FROM tasks"
            )
            return {Task(key, description): count for key, description, count in rows}

    def remove(self, tasks: Iterable[Task]) -> None:
        """Delete their records, and give the space back."""
        keys = [(task.key,) for task in tasks]
        with self._explaining():
            with self._transaction():
                self._db.executemany(
                    "DELETE FROM records WHERE task = (SELECT id FROM tasks WHERE key = ?)", keys
                )
                self._db.executemany("DELETE FROM tasks WHERE key = ?", keys)
            self._db.execute("VACUUM")

    def _insert(self, records: list[tuple[Task, int, Record]]) -> None:
        layouts = {names: json.dumps(names) for names in {tuple(r.values) for *_, r in records}}
        self._db.executemany(
            "INSERT OR IGNORE INTO tasks (key, description) VALUES (?, ?)",
            dict.fromkeys(task for task, *_ in records),
        )
        self._db.executemany(
            "INSERT OR IGNORE INTO layouts (names) VALUES (?)", zip(layouts.values())
        )
        # IGNORE: another run on this cache may have stored the same replication meanwhile.
        self._db.executemany(
            "INSERT OR IGNORE INTO records VALUES ((SELECT id FROM tasks WHERE key = ?), ?, ?,"
            " (SELECT id FROM layouts WHERE names = ?), ?, ?, ?)",
            (
                (
                    task.key,
                    replication,
                    record.status,
                    layouts[tuple(record.values)],
                    struct.pack(f"<{len(record.values)}d", *record.values.values()),
                    record.message,
                    record.seconds,
                )
                for task, replication, record in records
            ),
        )

    def _check_format(self) -> None:
        self._check_length()
        if self._is_blank():
            with self._transaction():
                if self._is_blank():  # unless another run has just set it up
                    for statement in _SCHEMA:
                        self._db.execute(statement)
        if self._ask("PRAGMA application_id") != _APPLICATION:
            raise InputError(f"{self.path}: not a cache of mcrep; choose another with --cache.")
        if (found := self._ask("PRAGMA user_version")) > FORMAT:
            raise InputError(
                f"{self.path}: the cache has format {found}, and this mcrep reads up to {FORMAT}. "
                "Upgrade mcrep, or choose another cache with --cache."
            )

    def _check_length(self) -> None:
        """SQLite reads a last page that was cut short as if it ended in zeros."""
        with self._transaction("DEFERRED"):
            self._is_blank()  # takes the lock, after undoing what a killed run left half written
            if self.path.exists() and self.path.stat().st_size % self._ask("PRAGMA page_size"):
                raise sqlite3.DatabaseError("the file is cut short")

    def _is_blank(self) -> bool:
        return not self._ask("SELECT count(*) FROM sqlite_master")

    def _ask(self, query: str) -> int:
        return int(self._db.execute(query).fetchone()[0])

    @contextmanager
    def _transaction(self, kind: str = "IMMEDIATE") -> Iterator[None]:
        with self._db:  # commits, or rolls back after an error
            self._db.execute(f"BEGIN {kind}")
            yield

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, struct.error, json.JSONDecodeError) as error:
            self._broken = True  # write nothing more to it
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                advice = "Free some space and run again; the fits saved so far are kept."
                raise OSError(errno.EIO, f"{error}. {advice}", str(self.path)) from None
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                problem = "is locked by another program. Let that finish"
            elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
                problem = f"cannot be written ({error}). Check its permissions"
            else:
                problem = f"is damaged ({error}) and was left as it is. Move it away to recompute"
            raise InputError(
                f"{self.path}: the cache {problem}, or choose another with --cache."
            ) from None
