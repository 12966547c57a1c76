-- A cache as format 1 stores it. Every later release must open it, so never edit this file.
PRAGMA application_id = 1835233904;
PRAGMA user_version = 1;
CREATE TABLE tasks (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, description TEXT NOT NULL);
CREATE TABLE layouts (id INTEGER PRIMARY KEY, names TEXT NOT NULL UNIQUE);
CREATE TABLE records (
  task INTEGER NOT NULL REFERENCES tasks, replication INTEGER NOT NULL, status TEXT NOT NULL,
  layout INTEGER NOT NULL REFERENCES layouts, numbers BLOB NOT NULL, message TEXT NOT NULL,
  seconds REAL NOT NULL, PRIMARY KEY (task, replication)
) WITHOUT ROWID;
INSERT INTO tasks VALUES (1, 'abc', '{}');
INSERT INTO layouts VALUES (1, '["d", "nu"]'), (2, '[]');
INSERT INTO records VALUES
  (1, 0, 'converged', 1, X'000000000000D03F0000000000000840', '', 0.5),
  (1, 2, 'failed', 2, X'', 'it exploded', 0.25);
