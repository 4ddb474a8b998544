-- Times are RFC 3339 text in UTC, of fixed width, and empty when unset.

-- +goose Up
CREATE TABLE devices (
    id        TEXT PRIMARY KEY,
    maker     TEXT NOT NULL,
    model     TEXT NOT NULL,
    serial    TEXT NOT NULL,
    owner     TEXT NOT NULL,
    simulated INTEGER NOT NULL
) STRICT;

CREATE TABLE runs (
    id        TEXT PRIMARY KEY,
    bench     TEXT NOT NULL,
    device    TEXT NOT NULL REFERENCES devices,
    standard  TEXT NOT NULL,
    kind      TEXT NOT NULL,
    clauses   TEXT NOT NULL,
    operator  TEXT NOT NULL,
    state     TEXT NOT NULL,
    cause     TEXT NOT NULL,
    reason    TEXT NOT NULL,
    holds     INTEGER NOT NULL,
    attempts  INTEGER NOT NULL,
    verdict   TEXT NOT NULL,
    submitted TEXT NOT NULL,
    start_at  TEXT NOT NULL,
    started   TEXT NOT NULL,
    retry_at  TEXT NOT NULL,
    finished  TEXT NOT NULL,
    CHECK ((state = 'finished') = (verdict <> ''))
) STRICT;
CREATE INDEX runs_by_device ON runs (device);
CREATE INDEX runs_by_state ON runs (state);

-- The recorder last known to be wired to each bench.
CREATE TABLE benches (
    name   TEXT PRIMARY KEY,
    device TEXT NOT NULL REFERENCES devices
) STRICT;

CREATE TABLE documents (
    number   TEXT PRIMARY KEY,
    kind     TEXT NOT NULL,
    run      TEXT NOT NULL REFERENCES runs,
    specimen INTEGER NOT NULL,
    language TEXT NOT NULL,
    owner    TEXT NOT NULL,
    approver TEXT NOT NULL,
    issued   TEXT NOT NULL,
    expires  TEXT NOT NULL,
    amends   TEXT NOT NULL,
    reason   TEXT NOT NULL,
    -- A run has one original, and a document at most one amendment.
    UNIQUE (run, amends)
) STRICT;

CREATE TABLE document_files (
    number  TEXT NOT NULL REFERENCES documents,
    format  TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (number, format)
) STRICT;

CREATE TABLE users (
    name TEXT PRIMARY KEY,
    role TEXT NOT NULL,
    hash TEXT NOT NULL
) STRICT;

CREATE TABLE sessions (
    hash    TEXT PRIMARY KEY,
    user    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    expires TEXT NOT NULL
) STRICT;

CREATE TABLE outbox (
    id      TEXT PRIMARY KEY,
    bench   TEXT NOT NULL,
    channel TEXT NOT NULL,
    created TEXT NOT NULL,
    body    BLOB NOT NULL
) STRICT;

CREATE TABLE audit (
    id     INTEGER PRIMARY KEY AUTOINCREMENT,
    at     TEXT NOT NULL,
    actor  TEXT NOT NULL,
    action TEXT NOT NULL,
    run    TEXT NOT NULL,
    detail TEXT NOT NULL
) STRICT;
CREATE INDEX audit_by_run ON audit (run);

-- +goose StatementBegin
CREATE TRIGGER audit_stays BEFORE DELETE ON audit BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;
CREATE TRIGGER audit_holds BEFORE UPDATE ON audit BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;
CREATE TRIGGER documents_stay BEFORE DELETE ON documents BEGIN SELECT RAISE(ABORT, 'a document can only be amended'); END;
CREATE TRIGGER documents_hold BEFORE UPDATE ON documents BEGIN SELECT RAISE(ABORT, 'a document can only be amended'); END;
CREATE TRIGGER files_stay BEFORE DELETE ON document_files BEGIN SELECT RAISE(ABORT, 'a document can only be amended'); END;
CREATE TRIGGER files_hold BEFORE UPDATE ON document_files BEGIN SELECT RAISE(ABORT, 'a document can only be amended'); END;
-- +goose StatementEnd
