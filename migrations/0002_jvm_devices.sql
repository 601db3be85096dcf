ALTER TABLE campaigns
    -- The profiles of the devices that have finished a task.
    ADD ran_on     bytea[] NOT NULL DEFAULT '{}',
    ADD encounters bytea NOT NULL DEFAULT '';

UPDATE campaigns c SET ran_on = ARRAY(SELECT profile FROM models WHERE campaign = c.id ORDER BY profile);

-- Both are null but for a finding that a JVM device has confirmed. An emulator or phone is then to play it:
-- wanted -> asked -> shows, gone or unplayable.
ALTER TABLE findings
    ADD opinion        text CHECK (opinion IN ('wanted', 'asked', 'shows', 'gone', 'unplayable')),
    ADD second_opinion bytea;
CREATE INDEX findings_unasked ON findings (campaign) WHERE opinion = 'wanted';
