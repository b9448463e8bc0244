"""The visit store's tables, as the steps that lead to them."""

# Each takes the schema to the next version, which is kept as SQLite's `user_version`.
MIGRATIONS = (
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
    # Version 1 kept no terms, so its visits get their event's present period. Its visitors were
    # told of neither colours nor a cast, and its events go on without them until they are changed.
    """
    ALTER TABLE events ADD notice TEXT NOT NULL DEFAULT '';
    ALTER TABLE events ADD own_colours INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE events ADD with_cast INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE events ADD look TEXT NOT NULL DEFAULT 'character';
    ALTER TABLE events ADD scenery TEXT NOT NULL DEFAULT 'night';
    ALTER TABLE events ADD mirrored INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE events ADD title TEXT NOT NULL DEFAULT '';
    ALTER TABLE events ADD backdrop TEXT NOT NULL DEFAULT '';
    ALTER TABLE events ADD logo TEXT NOT NULL DEFAULT '';
    ALTER TABLE events ADD people INTEGER NOT NULL DEFAULT 1;
    ALTER TABLE visits ADD notice TEXT NOT NULL DEFAULT '';
    ALTER TABLE visits ADD keep_days INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE visits ADD in_cast INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE visits ADD token TEXT NOT NULL DEFAULT '';
    ALTER TABLE visits ADD link_until REAL NOT NULL DEFAULT 0;
    ALTER TABLE visits ADD people INTEGER NOT NULL DEFAULT 1;
    UPDATE visits SET keep_days = (SELECT retention_days FROM events WHERE id = event_id);
    """,
)
