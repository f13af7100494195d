namespace MaCbs.Formats.Jobs;

/// <summary>The statements that lead to each format of the job store from the one before.</summary>
internal static class JobSchema
{
    private const string Format1 = """
        CREATE TABLE jobs (
            number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, job TEXT NOT NULL, submitted REAL NOT NULL, state TEXT NOT NULL,
            robot TEXT, started REAL, finished REAL, stops_done INTEGER NOT NULL, awaits TEXT NOT NULL, reason TEXT NOT NULL);
        CREATE INDEX jobs_by_state ON jobs (state, number);
        CREATE INDEX jobs_by_end ON jobs (finished);
        CREATE TABLE history (job INTEGER NOT NULL, time REAL NOT NULL, robot TEXT, text TEXT NOT NULL);
        CREATE INDEX history_by_job ON history (job);
        CREATE TABLE robots (name TEXT PRIMARY KEY, paused INTEGER NOT NULL, out_of_service INTEGER NOT NULL)
        """;

    private const string Format2 = """
        ALTER TABLE jobs ADD confirmed INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE jobs ADD actions_done INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE jobs ADD ended_at_uptime REAL;
        ALTER TABLE robots ADD loaded INTEGER NOT NULL DEFAULT 0;
        UPDATE jobs SET ended_at_uptime = 0 WHERE finished IS NOT NULL;
        UPDATE jobs SET confirmed = 1
            WHERE state = 'running' AND (SELECT text FROM history WHERE job = jobs.number ORDER BY rowid DESC LIMIT 1) = 'confirmed';
        DROP INDEX jobs_by_end;
        CREATE INDEX jobs_by_end ON jobs (ended_at_uptime)
        """;

    // Each job's last line gets the job's progress, so that it can be replayed and counts in a report.
    private const string Format3 = """
        ALTER TABLE jobs ADD changed REAL NOT NULL DEFAULT 0;
        ALTER TABLE jobs ADD priority INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE jobs ADD due REAL;
        ALTER TABLE jobs ADD predecessors TEXT NOT NULL DEFAULT '[]';
        ALTER TABLE jobs ADD chosen TEXT NOT NULL DEFAULT '{}';
        ALTER TABLE jobs ADD spent TEXT NOT NULL DEFAULT '{}';
        UPDATE jobs SET
            changed = ifnull((SELECT time FROM history WHERE job = jobs.number ORDER BY rowid DESC LIMIT 1), submitted),
            priority = ifnull(json_extract(job, '$.priority'), 0);
        CREATE INDEX jobs_for_search ON jobs (number, id, robot, changed, awaits);
        CREATE TABLE lines (
            line INTEGER PRIMARY KEY AUTOINCREMENT, job INTEGER NOT NULL, time REAL NOT NULL, robot TEXT,
            text TEXT NOT NULL, author TEXT, worker TEXT, spent TEXT NOT NULL DEFAULT '{}', state TEXT,
            on_time INTEGER, waited REAL, started REAL, stops_done INTEGER, awaits TEXT, reason TEXT, priority INTEGER,
            due REAL, chosen TEXT NOT NULL DEFAULT '{}');
        INSERT INTO lines (job, time, robot, text) SELECT job, time, robot, text FROM history ORDER BY rowid;
        DROP TABLE history;
        CREATE INDEX lines_by_job ON lines (job);
        CREATE INDEX lines_by_time ON lines (time);
        UPDATE lines SET (state, waited, started, stops_done, awaits, reason, priority) = (
            SELECT state, iif(state = 'done', started - submitted, NULL), started, stops_done, awaits, reason, priority
            FROM jobs WHERE number = lines.job)
            WHERE line IN (SELECT max(line) FROM lines GROUP BY job);
        CREATE TABLE totals (robot TEXT NOT NULL, key TEXT NOT NULL, amount REAL NOT NULL, PRIMARY KEY (robot, key));
        INSERT INTO totals SELECT ifnull(robot, ''), state, count(*) FROM jobs WHERE finished IS NOT NULL GROUP BY 1, 2;
        INSERT INTO totals
            SELECT ifnull(robot, ''), 'waited', total(started - submitted) FROM jobs WHERE state = 'done' GROUP BY 1
        """;

    public static string[] Migrations => [Format1, Format2, Format3];
}
