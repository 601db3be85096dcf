-- A column of type bytea holds a message of proto/sidetrip/v1 unless its comment says otherwise.
-- Text from a device may hold NUL, which `text` and `jsonb` refuse.

-- APKs and test files, by BLAKE3 hash.
CREATE TABLE files (
    hash       bytea PRIMARY KEY,
    size       bigint NOT NULL,
    used_at    timestamptz NOT NULL DEFAULT now()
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
    files      bytea[] NOT NULL, -- hashes
    used_at    timestamptz NOT NULL DEFAULT now()
);

-- Layouts and screenshots, by BLAKE3 hash.
CREATE TABLE blobs (
    hash    bytea PRIMARY KEY,
    data    bytea NOT NULL,
    -- It lags by up to two hours, so that naming a blob seldom costs a write.
    used_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX blobs_by_use ON blobs (used_at);

CREATE TABLE tokens (
    hash       bytea PRIMARY KEY, -- BLAKE3 of the secret
    name       text NOT NULL,
    role       text NOT NULL CHECK (role IN ('admin', 'submitter', 'viewer', 'worker')),
    created_at timestamptz NOT NULL DEFAULT now(),
    revoked_at timestamptz
);
CREATE UNIQUE INDEX tokens_by_name ON tokens (name) WHERE revoked_at IS NULL;

-- A heartbeat writes this one row, however many devices and leases its worker has.
CREATE TABLE workers (
    id          uuid PRIMARY KEY,
    name        text NOT NULL,
    labels      text[] NOT NULL,
    pool        bytea NOT NULL DEFAULT '',
    -- By an operator, and by its own wish to stop.
    is_drained  boolean NOT NULL DEFAULT false,
    is_stopping boolean NOT NULL DEFAULT false,
    -- The serials of quarantined devices that it is to try again.
    released    text[] NOT NULL DEFAULT '{}',
    seen_at     timestamptz NOT NULL DEFAULT now()
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000);

CREATE TABLE campaigns (
    id           uuid PRIMARY KEY,
    package      text NOT NULL,
    app          bytea NOT NULL,
    files        bytea[] NOT NULL, -- the hashes of its APKs, test files and guide
    settings     bytea NOT NULL,
    priority     integer NOT NULL,
    labels       text[] NOT NULL,
    state        text NOT NULL DEFAULT 'waiting'
                 CHECK (state IN ('waiting', 'running', 'finished', 'cancelled', 'refused', 'failed')),
    reason       text NOT NULL DEFAULT '',
    last_fault   text NOT NULL DEFAULT '',
    warnings     text[] NOT NULL DEFAULT '{}',
    -- The manifest's activities, and those that tests have reached.
    declared     text[] NOT NULL DEFAULT '{}',
    reached      text[] NOT NULL DEFAULT '{}',
    phase        text NOT NULL DEFAULT '',
    progress     double precision NOT NULL DEFAULT 0,
    stats        bytea NOT NULL DEFAULT '',
    -- How many of its tasks were out at the last planning step.
    devices      integer NOT NULL DEFAULT 0,
    is_cancelled boolean NOT NULL DEFAULT false,
    -- It grows with each planning step: of two steps from one revision, only the first commits.
    revision     bigint NOT NULL DEFAULT 0,
    -- The coordinator that plans it for now. This only saves work.
    planner      uuid,
    planned_at   timestamptz NOT NULL DEFAULT now(),
    created_at   timestamptz NOT NULL DEFAULT now(),
    started_at   timestamptz,
    deadline     timestamptz,
    ended_at     timestamptz
);
CREATE INDEX campaigns_open ON campaigns (created_at) WHERE ended_at IS NULL;
CREATE INDEX campaigns_by_age ON campaigns (created_at, id);
CREATE INDEX campaigns_of_package ON campaigns (package, created_at);

-- They are deleted when their campaign ends.
CREATE TABLE secrets (
    campaign uuid PRIMARY KEY REFERENCES campaigns ON DELETE CASCADE,
    secrets  bytea[] NOT NULL
);

CREATE TABLE baselines (
    campaign uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    id       text NOT NULL,
    title    text NOT NULL,
    PRIMARY KEY (campaign, id)
);

-- A campaign's stats over time, a few hundred times at most.
CREATE TABLE samples (
    campaign   uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    elapsed_ms bigint NOT NULL,
    stats      bytea NOT NULL,
    PRIMARY KEY (campaign, elapsed_ms)
);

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
    -- How many of its tasks are not settled, and the most events that they may send.
    open     bigint NOT NULL,
    promised bigint NOT NULL,
    PRIMARY KEY (campaign, profile)
);

CREATE TABLE models (
    campaign  uuid NOT NULL,
    profile   bytea NOT NULL,
    graph     bytea NOT NULL, -- JSON
    weights   bytea NOT NULL,
    revision  bigint NOT NULL,
    coverage  bytea NOT NULL, -- JaCoCo's format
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

-- queued -> leased -> returned -> done, failed, or queued again. Any open task is cancelled with its campaign.
-- Each index but the key holds open tasks only, so ended ones cost a lease nothing.
CREATE TABLE tasks (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    campaign   uuid NOT NULL,
    profile    bytea NOT NULL,
    state      text NOT NULL DEFAULT 'queued'
               CHECK (state IN ('queued', 'leased', 'returned', 'done', 'failed', 'cancelled')),
    -- Other work waits for an urgent task, so it goes to the front of its campaign's queue.
    can_wait   boolean NOT NULL,
    -- The fence: it grows with each claim.
    attempt    integer NOT NULL DEFAULT 0,
    faults     integer NOT NULL DEFAULT 0,
    worker     uuid,
    serial     text,
    leased_at  timestamptz,
    deadline   timestamptz,
    -- The most that one attempt sends.
    events     bigint NOT NULL,
    -- The key of a device that leaves the task to others for a while.
    avoid      bigint,
    created_at timestamptz NOT NULL DEFAULT now(),
    reason     text NOT NULL DEFAULT '',
    purpose    bytea NOT NULL, -- JSON
    work       bytea NOT NULL -- emptied when it is done
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 5000, toast_tuple_target = 8160);
CREATE INDEX tasks_queued ON tasks (campaign, profile, can_wait, id) WHERE state = 'queued';
CREATE INDEX tasks_leased ON tasks (worker, id) WHERE state = 'leased';
CREATE INDEX tasks_returned ON tasks (campaign, id) WHERE state = 'returned';

-- An attempt whose lease ran out has none.
CREATE TABLE results (
    task    bigint NOT NULL,
    attempt integer NOT NULL,
    result  bytea NOT NULL,
    PRIMARY KEY (task, attempt)
) WITH (toast_tuple_target = 8160);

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
    blobs        bytea[] NOT NULL, -- the hashes that its traces name; retention spares them
    -- The ids of its other sides. Another campaign may meet one of those first.
    aliases      text[] NOT NULL DEFAULT '{}',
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

-- New findings for the webhook. One that is delivered, or given up, is never due.
CREATE TABLE notices (
    campaign uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    id       text NOT NULL,
    tries    integer NOT NULL DEFAULT 0,
    due_at   timestamptz DEFAULT now(),
    PRIMARY KEY (campaign, id)
);
CREATE INDEX notices_due ON notices (due_at) WHERE due_at IS NOT NULL;

CREATE VIEW findings_in_baseline AS
    SELECT campaign, id FROM findings f
    WHERE EXISTS (SELECT FROM baselines b WHERE b.campaign = f.campaign AND b.id = ANY(f.aliases || f.id));
