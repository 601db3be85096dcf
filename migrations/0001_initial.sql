-- A column of type bytea holds a message of proto/sidetrip/v1 unless its comment says otherwise.
-- Text from a device may hold NUL, which `text` and `jsonb` refuse.

-- APKs and test files, by BLAKE3 hash.
CREATE TABLE files (
    hash       bytea PRIMARY KEY,
    size       bigint NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE file_chunks (
    file   bytea NOT NULL REFERENCES files ON DELETE CASCADE,
    number integer NOT NULL,
    data   bytea NOT NULL, -- raw
    PRIMARY KEY (file, number)
);
ALTER TABLE file_chunks ALTER data SET STORAGE EXTERNAL;

CREATE TABLE apps (
    id         text PRIMARY KEY,
    package    text NOT NULL,
    app        bytea NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);

-- Layouts and screenshots, by BLAKE3 hash.
CREATE TABLE blobs (
    hash       bytea PRIMARY KEY,
    data       bytea NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE workers (
    id      uuid PRIMARY KEY,
    name    text NOT NULL,
    seen_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE devices (
    worker     uuid NOT NULL REFERENCES workers ON DELETE CASCADE,
    serial     text NOT NULL,
    state      text NOT NULL CHECK (state IN ('starting', 'ready', 'quarantined')),
    profile    bytea,
    reason     text NOT NULL,
    tasks_done bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (worker, serial)
);

CREATE TABLE campaigns (
    id           uuid PRIMARY KEY,
    package      text NOT NULL,
    app_id       text REFERENCES apps,
    app          bytea NOT NULL,
    settings     bytea NOT NULL,
    state        text NOT NULL DEFAULT 'waiting'
                 CHECK (state IN ('waiting', 'running', 'finished', 'cancelled', 'refused', 'failed')),
    reason       text NOT NULL DEFAULT '',
    phase        text NOT NULL DEFAULT '',
    progress     double precision NOT NULL DEFAULT 0,
    stats        bytea NOT NULL DEFAULT '',
    is_cancelled boolean NOT NULL DEFAULT false,
    -- It grows whenever a plan changes, so a coordinator can tell whether its copy is current.
    revision     bigint NOT NULL DEFAULT 0,
    created_at   timestamptz NOT NULL DEFAULT now(),
    started_at   timestamptz,
    deadline     timestamptz,
    ended_at     timestamptz
);
CREATE INDEX campaigns_open ON campaigns (created_at) WHERE ended_at IS NULL;
CREATE INDEX campaigns_by_age ON campaigns (created_at, id);

-- Devices that cannot take a campaign's app.
CREATE TABLE refusals (
    campaign uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    worker   uuid NOT NULL,
    serial   text NOT NULL,
    reason   text NOT NULL,
    PRIMARY KEY (campaign, worker, serial)
);

-- A campaign has one plan, one model and one list of seeds for each profile of device.
CREATE TABLE plans (
    campaign uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    profile  bytea NOT NULL,
    progress bytea NOT NULL, -- JSON
    PRIMARY KEY (campaign, profile)
);

CREATE TABLE models (
    campaign  uuid NOT NULL,
    profile   bytea NOT NULL,
    knowledge bytea NOT NULL, -- JSON: the graph, and the weights of its events
    PRIMARY KEY (campaign, profile),
    FOREIGN KEY (campaign, profile) REFERENCES plans ON DELETE CASCADE
);

CREATE TABLE seeds (
    campaign uuid NOT NULL,
    profile  bytea NOT NULL,
    number   integer NOT NULL,
    result   bytea NOT NULL,
    PRIMARY KEY (campaign, profile, number),
    FOREIGN KEY (campaign, profile) REFERENCES plans ON DELETE CASCADE
);

CREATE FUNCTION device_key(worker uuid, serial text) RETURNS bigint
    LANGUAGE sql IMMUTABLE AS 'SELECT hashtextextended(worker::text || serial, 0)';

-- queued -> leased -> returned -> done, failed, or queued again. Any open task is cancelled with its campaign.
CREATE TABLE tasks (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    campaign    uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    profile     bytea NOT NULL,
    state       text NOT NULL DEFAULT 'queued'
                CHECK (state IN ('queued', 'leased', 'returned', 'done', 'failed', 'cancelled')),
    -- The fence: it grows with each claim.
    attempt     integer NOT NULL DEFAULT 0,
    faults      integer NOT NULL DEFAULT 0,
    worker      uuid,
    serial      text,
    lease_until timestamptz,
    deadline    timestamptz,
    -- The most that one attempt sends.
    events      bigint NOT NULL,
    -- A device that leaves the task to others for a while, as `device_key` names it.
    avoid       bigint,
    created_at  timestamptz NOT NULL DEFAULT now(),
    reason      text NOT NULL DEFAULT '',
    purpose     bytea NOT NULL, -- JSON
    work        bytea NOT NULL,
    -- Null in a returned task whose lease ran out.
    result      bytea
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);
CREATE INDEX tasks_queue ON tasks (profile, id) WHERE state = 'queued';
CREATE INDEX tasks_of_campaign ON tasks (campaign, state);
CREATE UNIQUE INDEX tasks_one_per_device ON tasks (worker, serial) WHERE state = 'leased';

CREATE TABLE findings (
    campaign     uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    id           text NOT NULL,
    is_confirmed boolean NOT NULL,
    occurrences  bigint NOT NULL,
    -- The shortest test that shows it is the one kept.
    steps        integer NOT NULL,
    finding      bytea NOT NULL,
    seed_trace   bytea,
    mutant_trace bytea NOT NULL,
    reason       text NOT NULL,
    PRIMARY KEY (campaign, id)
);
CREATE INDEX findings_by_id ON findings (id);

-- Every finding that was ever confirmed. An id holds a hash of its package, so no two apps share one.
CREATE TABLE bugs (
    id       text PRIMARY KEY,
    package  text NOT NULL,
    finding  bytea NOT NULL,
    is_fixed boolean NOT NULL DEFAULT false,
    seen_at  timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX bugs_of_package ON bugs (package);

-- How each of them stood when a campaign began, and whether its steps then played without showing it.
CREATE TABLE rechecks (
    campaign  uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    id        text NOT NULL REFERENCES bugs,
    was_fixed boolean NOT NULL,
    is_gone   boolean NOT NULL DEFAULT false,
    PRIMARY KEY (campaign, id)
);

CREATE TABLE triage (
    id           text PRIMARY KEY,
    mark         text NOT NULL CHECK (mark IN ('bug', 'intended', 'duplicate')),
    duplicate_of text,
    note         text NOT NULL,
    marked_at    timestamptz NOT NULL DEFAULT now()
);
