"""The tables. To change them, append a migration: a released one is never edited."""

# Migration n takes a database from schema version n to n + 1. Each is a list of statements.
MIGRATIONS: list[list[str]] = [
    [
        """CREATE TABLE workspaces (
            token TEXT PRIMARY KEY,
            last_open TEXT REFERENCES scenarios ON DELETE SET NULL,
            created REAL NOT NULL
        )""",
        """CREATE TABLE settings (
            workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
            key TEXT NOT NULL,
            value TEXT NOT NULL,
            PRIMARY KEY (workspace, key)
        )""",
        """CREATE TABLE scenarios (
            id TEXT PRIMARY KEY,
            workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
            version INTEGER,
            revision INTEGER NOT NULL DEFAULT 0,
            updated REAL NOT NULL
        )""",
        "CREATE INDEX scenarios_by_workspace ON scenarios (workspace)",
        # A road matrix dwarfs the rest of a scenario and seldom changes, so versions share it.
        """CREATE TABLE travel_times (
            id INTEGER PRIMARY KEY,
            scenario TEXT NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            body TEXT NOT NULL
        )""",
        "CREATE INDEX travel_times_by_scenario ON travel_times (scenario)",
        # A version's content never changes. Out of the undo history, it stays while a job needs it.
        """CREATE TABLE versions (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario TEXT NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            travel_times INTEGER NOT NULL,
            name TEXT NOT NULL,
            hospitals INTEGER NOT NULL,
            dcs INTEGER NOT NULL,
            teams INTEGER NOT NULL,
            body TEXT NOT NULL
        )""",
        "CREATE INDEX versions_by_scenario ON versions (scenario, travel_times)",
        """CREATE TABLE history (
            scenario TEXT NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            version INTEGER NOT NULL,
            PRIMARY KEY (scenario, version)
        )""",
        """CREATE TABLE drafts (
            scenario TEXT NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            key TEXT NOT NULL,
            value TEXT NOT NULL,
            PRIMARY KEY (scenario, key)
        )""",
        """CREATE TABLE jobs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
            scenario TEXT REFERENCES scenarios ON DELETE CASCADE,
            version INTEGER,
            fingerprint TEXT,
            lane TEXT NOT NULL,
            task TEXT NOT NULL,
            options TEXT NOT NULL,
            state TEXT NOT NULL DEFAULT 'queued',
            queued REAL NOT NULL,
            started REAL,
            server TEXT,
            attempts INTEGER NOT NULL DEFAULT 0,
            stop INTEGER NOT NULL DEFAULT 0,
            progress TEXT,
            failure TEXT,
            outputs INTEGER NOT NULL DEFAULT 0,
            output TEXT
        )""",
        "CREATE INDEX jobs_by_lane ON jobs (workspace, lane)",
        "CREATE INDEX jobs_by_state ON jobs (state, queued)",
        "CREATE INDEX jobs_by_scenario ON jobs (scenario, version)",
    ],
    [
        # `body` is the exercise file without its injects. Those still to come are `pending`.
        """CREATE TABLE exercises (
            id TEXT PRIMARY KEY,
            workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
            name TEXT NOT NULL,
            body TEXT NOT NULL,
            pending TEXT NOT NULL,
            created REAL NOT NULL
        )""",
        "CREATE INDEX exercises_by_workspace ON exercises (workspace)",
        """CREATE TABLE exercise_tables (
            token TEXT PRIMARY KEY,
            exercise TEXT NOT NULL REFERENCES exercises ON DELETE CASCADE,
            number INTEGER NOT NULL,
            name TEXT NOT NULL,
            UNIQUE (exercise, number)
        )""",
        # A table's decision has its number as `seat`. The facilitator's steps have none.
        """CREATE TABLE exercise_events (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            exercise TEXT NOT NULL REFERENCES exercises ON DELETE CASCADE,
            seat INTEGER,
            body TEXT NOT NULL
        )""",
        "CREATE INDEX exercise_events_by_exercise ON exercise_events (exercise)",
        """CREATE TABLE exercise_answers (
            exercise TEXT NOT NULL REFERENCES exercises ON DELETE CASCADE,
            key TEXT NOT NULL,
            body TEXT NOT NULL,
            PRIMARY KEY (exercise, key)
        )""",
    ],
    [
        # `edits` counts the changes to `body`. `played` is the time of the last step.
        "ALTER TABLE exercises ADD COLUMN edits INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE exercises ADD COLUMN played REAL",
        "ALTER TABLE exercises ADD COLUMN room TEXT NOT NULL DEFAULT '{}'",
        "ALTER TABLE exercises ADD COLUMN evaluation TEXT NOT NULL DEFAULT '{}'",
        "ALTER TABLE exercises ADD COLUMN display TEXT",
        "UPDATE exercises SET display = lower(hex(randomblob(16)))",
        "ALTER TABLE exercise_tables ADD COLUMN players TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE exercise_tables ADD COLUMN joined INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE exercise_tables ADD COLUMN draft TEXT",
        # The token is a table's, or the display's.
        """CREATE TABLE join_codes (
            code TEXT PRIMARY KEY,
            token TEXT NOT NULL UNIQUE,
            exercise TEXT NOT NULL REFERENCES exercises ON DELETE CASCADE
        )""",
    ],
    [
        # People hold the plan of the log's entry `told`, since the hour `told_at`.
        """CREATE TABLE operations (
            scenario TEXT PRIMARY KEY REFERENCES scenarios ON DELETE CASCADE,
            fingerprint TEXT NOT NULL,
            now REAL NOT NULL DEFAULT 0,
            told INTEGER,
            told_at REAL NOT NULL DEFAULT 0,
            shown INTEGER NOT NULL DEFAULT 1
        )""",
        # `snapshot` has no travel times. They are in `roads`, here or in the entry `roads_of`.
        """CREATE TABLE operation_log (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario TEXT NOT NULL REFERENCES operations ON DELETE CASCADE,
            body TEXT NOT NULL,
            snapshot TEXT NOT NULL,
            roads TEXT,
            roads_of INTEGER,
            taken_back INTEGER NOT NULL DEFAULT 0
        )""",
        "CREATE INDEX operation_log_by_scenario ON operation_log (scenario)",
    ],
    [
        "ALTER TABLE workspaces ADD COLUMN seen REAL NOT NULL DEFAULT 0",
        # The seconds that a job had run when it last gave way to others.
        "ALTER TABLE jobs ADD COLUMN spent REAL NOT NULL DEFAULT 0",
        """CREATE TABLE shares (
            key TEXT PRIMARY KEY,
            scenario TEXT NOT NULL UNIQUE REFERENCES scenarios ON DELETE CASCADE,
            version INTEGER NOT NULL
        )""",
        # It names the cookie. Browsers give all the servers of one host the same cookies.
        "CREATE TABLE installation (id TEXT NOT NULL)",
        "INSERT INTO installation VALUES (lower(hex(randomblob(4))))",
    ],
]
