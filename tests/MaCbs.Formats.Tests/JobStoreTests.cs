using System.Text;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;
using Microsoft.Data.Sqlite;

namespace MaCbs.Formats.Tests;

public sealed class JobStoreTests : Scratch
{
    private readonly WrongClock time = new();

    private static readonly Job Odd = Parse("""
        {"id": "'); DROP TABLE jobs; -- 📦", "priority": -3, "robot": "r1", "stops": [
          {"place": "shelf", "dwell": 0.1, "actions": ["pick", {"type": "lift", "parameters": {"height": 1.50, "load": "007", "side": [true, null]}}]},
          {"pose": [1, 2], "confirm": true}, {"pose": [1, 2, 0]}]}
        """);

    private string StorePath => Path.Join(Folder, "sub", "jobs.sqlite");

    [Fact]
    public void A_stored_job_is_read_back_whole_and_known_when_it_is_sent_again()
    {
        using (var store = Open())
        {
            var board = new JobBoard(store, () => 5);
            Assert.False(File.Exists(StorePath));
            board.Note(board.Submit(Odd, _ => null).Record with { State = JobState.Running, Robot = "r1", Started = 6, StopsDone = 1 }, "left stop 1");
            board.Flush();
        }

        using var again = Open();
        var reopened = new JobBoard(again, () => 9);

        Assert.Equal(new JobRecord(Odd, 1, 5) { State = JobState.Running, Robot = "r1", Started = 6, StopsDone = 1 }, Assert.Single(reopened.Open));
        Assert.Equal("""{"height":1.50,"load":"007","side":[true,null]}""", Odd.Stops[0].Actions[1].Parameters);
        Assert.Equal(Verdict.Repeated, reopened.Submit(Odd, _ => "the site has changed").Verdict);
        Assert.Equal(Verdict.Conflict, reopened.Submit(Odd with { Priority = 0 }, _ => null).Verdict);
        Assert.Equal(["accepted", "left stop 1"], again.HistoryOf(reopened.Open.First()).Select(line => line.Text));
    }

    [Fact]
    public void A_restored_store_gives_no_id_of_an_event_that_was_lost_with_the_original()
    {
        var copy = Path.Join(Folder, "copy.sqlite");
        using var original = Open();
        var board = new JobBoard(original, () => 5);
        board.Submit(Odd, _ => null);
        JobDatabase.Copy(StorePath, copy);
        board.Submit(Odd with { Id = "lost" }, _ => null);

        using var restored = new JobDatabase(copy, time);
        var start = restored.LastLine;
        new JobBoard(restored, () => 9).Submit([Odd with { Id = "a" }, Odd with { Id = "b" }], _ => null);

        Assert.False(restored.HasGiven(original.LastLine));
        Assert.False(restored.HasGiven(restored.LastLine + 1));
        Assert.All([0, 1, start, restored.LastLine], line => Assert.True(restored.HasGiven(line)));
        Assert.Equal(["a", "b"], restored.EventsAfter(1, 9).Select(each => each.Record.Id));
    }

    [Fact]
    public void Metadata_is_measured_by_its_letters_and_known_again_with_its_keys_in_any_order()
    {
        var note = new string('倉', 8000);
        var job = With($$"""{"note": "{{note}}", "n": 1}""");
        using (var store = Open())
            Assert.Equal("", new JobBoard(store, () => 5).Submit(job, each => JobCheck.FindFault(each, Fleet.Sites.Site.Empty, [])).Reason);

        using var again = Open();
        var board = new JobBoard(again, () => 9);

        Assert.Equal(Verdict.Repeated, board.Submit(With($$"""{"n": 1, "note": "{{note}}"}"""), _ => null).Verdict);
        Assert.Equal(Verdict.Conflict, board.Submit(With($$"""{"n": 2e99999999999, "note": "{{note}}"}"""), _ => null).Verdict);

        static Job With(string metadata) => Parse($$"""{"id": "j", "metadata": {{metadata}}, "stops": [{"pose": [1, 2]}]}""");
    }

    [Fact]
    public void A_store_of_format_1_opens_whole()
    {
        Execute("""
            CREATE TABLE jobs (
                number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, job TEXT NOT NULL, submitted REAL NOT NULL,
                state TEXT NOT NULL, robot TEXT, started REAL, finished REAL, stops_done INTEGER NOT NULL, awaits TEXT NOT NULL,
                reason TEXT NOT NULL);
            CREATE INDEX jobs_by_state ON jobs (state, number);
            CREATE INDEX jobs_by_end ON jobs (finished);
            CREATE TABLE history (job INTEGER NOT NULL, time REAL NOT NULL, robot TEXT, text TEXT NOT NULL);
            CREATE INDEX history_by_job ON history (job);
            CREATE TABLE robots (name TEXT PRIMARY KEY, paused INTEGER NOT NULL, out_of_service INTEGER NOT NULL);
            INSERT INTO jobs VALUES
                (1, 'old', '{"id":"old","stops":[{"place":"a"}]}', 1, 'done', 'r1', 2, 3, 1, 'nothing', ''),
                (2, 'new', '{"id":"new","stops":[{"place":"a","confirm":true}]}', 4, 'running', 'r2', 5, NULL, 0, 'nothing', '');
            INSERT INTO history VALUES (1, 3, 'r1', 'done'), (2, 5, 'r2', 'reached stop 1'), (2, 6, 'r2', 'confirmed');
            INSERT INTO robots VALUES ('', 1, 0), ('r1', 0, 1);
            PRAGMA user_version = 1
            """);
        using var store = Open();

        store.Forget(TimeSpan.FromDays(1));

        Assert.Equal(new JobRecord(new("old", [new("a")]), 1, 1) { State = JobState.Done, Robot = "r1", Started = 2, Finished = 3, Changed = 3, StopsDone = 1 }, store.Find("old"));
        Assert.Equal([(1, "old"), (3, "new")], store.EventsAfter(0, 9).Select(each => (each.Line, each.Record.Id)));
        Assert.Equal(1, new Tally(store.ReadTotals()).Ended(JobState.Done));
        Assert.True(Assert.Single(store.ReadOpen()).IsConfirmed);
        Assert.Equal(["reached stop 1", "confirmed"], store.HistoryOf(store.Find("new")).Select(line => line.Text));
        Assert.Equal([new("", IsPaused: true), new("r1", IsOutOfService: true)], store.ReadSwitches());
        Assert.Equal(3, store.NextNumber);
    }

    [Fact]
    public void A_job_is_forgotten_by_the_time_that_planners_have_run_whatever_the_calendar_says()
    {
        using (var store = Open())
        {
            Save(store, 1, JobState.Queued);
            Save(store, 2, JobState.Done);
            time.Uptime += TimeSpan.FromDays(20);
            Save(store, 3, JobState.Done);
        }
        using var again = Open();
        time.Calendar += TimeSpan.FromDays(400);
        again.Forget(TimeSpan.FromDays(30));
        Assert.Equal(["j3", "j2", "j1"], Ids(again));

        time.Uptime += TimeSpan.FromDays(11);
        again.Forget(TimeSpan.FromDays(30));

        Assert.Equal(["j3", "j1"], Ids(again));
        Assert.Equal(4, again.NextNumber);

        static void Save(JobDatabase store, int number, JobState state) =>
            store.Save([new JobEvent(0, new JobRecord(Odd with { Id = $"j{number}" }, number, 0) { State = state }, "")], []);

        static IEnumerable<string> Ids(JobDatabase store) => store.Search(new(), 9).Select(record => record.Id);
    }

    [Fact]
    public void Progress_that_cannot_be_stored_is_not_reported_until_it_is()
    {
        using var store = Open();
        var board = new JobBoard(store, () => 0);
        var record = board.Submit(Odd, _ => null).Record;
        List<string> told = [];
        board.Changed += change => told.Add(change.Text);
        using (Lock())
        {
            board.Note(record with { State = JobState.Done, Robot = "r1", Finished = 1 }, "done");

            Assert.EndsWith("another program has it locked", board.Submit(Odd with { Id = "new" }, _ => null).Reason);
            Assert.Equal([record, record, record], [board.Find(Odd.Id), .. board.StoredOpen, .. board.Search(new(), 9)]);
            Assert.True(board.HasUnstoredProgress("r1"));
            Assert.Empty(told);
        }
        board.Flush();

        Assert.Equal((null, JobState.Done, false), (board.StoreFault, board.Find(Odd.Id).State, board.HasUnstoredProgress("r1")));
        Assert.Equal(["done"], told);
    }

    [Fact]
    public void A_pause_that_cannot_be_stored_holds_and_is_not_acknowledged_and_a_resume_does_not_hold()
    {
        using var store = Open();
        var board = new JobBoard(store, () => 0);
        board.Set(new RobotSwitches("r2", IsPaused: true));
        using (Lock())
        {
            Assert.Equal(Verdict.Unavailable, board.Set(new RobotSwitches("r1", IsPaused: true)).Verdict);
            Assert.Equal(Verdict.Unavailable, board.Set(new RobotSwitches("r1", IsPaused: true)).Verdict);
            Assert.Equal(Verdict.Unavailable, board.Set(new RobotSwitches("r2")).Verdict);
            Assert.True(board.SwitchesOf("r1").IsPaused && board.SwitchesOf("r2").IsPaused);
        }

        Assert.True(board.Set(new RobotSwitches("r1", IsPaused: true)).IsSuccess);
        Assert.Equal(2, store.ReadSwitches().Count(switches => switches.IsPaused));
    }

    [Theory]
    [InlineData("not a database, but something that somebody may want to keep", "not a database")]
    [InlineData("", "it is empty")]
    public void A_file_that_is_no_job_store_is_left_as_it_is(string text, string cause)
    {
        var path = Save("jobs.sqlite", text);
        using var store = new JobDatabase(path, time);

        Assert.Contains(cause, Assert.Throws<JobStoreException>(store.ReadOpen).Message);
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Theory]
    [InlineData("PRAGMA journal_mode = WAL", "no jobs table")]
    [InlineData("PRAGMA user_version = 99", "format 99")]
    public void A_database_that_is_not_ours_is_refused(string sql, string cause)
    {
        Execute(sql);
        using var store = Open();

        Assert.Contains(cause, Assert.Throws<JobStoreException>(store.ReadOpen).Message);
    }

    [Theory]
    [InlineData("UPDATE jobs SET awaits = 'nothinh'")]
    [InlineData("UPDATE jobs SET stops_done = 1 << 40")]
    [InlineData("UPDATE jobs SET job = '{'")]
    [InlineData("DROP TABLE jobs")]
    public void Damage_that_sqlite_does_not_see_is_reported_as_damage(string sql)
    {
        using (var first = Open())
            new JobBoard(first, () => 5).Submit(Odd, _ => null);
        Execute(sql);
        using var store = Open();

        Assert.False(Assert.Throws<JobStoreException>(store.ReadOpen).IsOutOfReach);
    }

    [Fact]
    public void A_store_that_is_locked_when_it_is_opened_is_not_taken_for_damaged()
    {
        using (var first = Open())
            new JobBoard(first, () => 5).Submit(Odd, _ => null);
        using var store = Open();

        using (Connect("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE"))
            Assert.True(Assert.Throws<JobStoreException>(store.ReadOpen).IsOutOfReach);

        Assert.Single(store.ReadOpen());
    }

    [Fact]
    public void A_log_that_has_lost_its_database_is_not_written_over()
    {
        Save("jobs.sqlite-wal", "changes");
        using var store = new JobDatabase(Path.Join(Folder, "jobs.sqlite"), time);

        Assert.Contains("jobs.sqlite-wal is there", Assert.Throws<JobStoreException>(store.ReadOpen).Message);
    }

    private static Job Parse(string json) => JobReader.Read(JsonNodes.Parse(Encoding.UTF8.GetBytes(json), "test"));

    private JobDatabase Open() => new(StorePath, time);

    private SqliteConnection Lock() => Connect("BEGIN IMMEDIATE");

    private void Execute(string sql) => Connect(sql).Dispose();

    private SqliteConnection Connect(string sql)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(StorePath));
        var other = new SqliteConnection($"Data Source={StorePath};Pooling=false");
        other.Open();
        using var command = other.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
        return other;
    }

    private sealed class WrongClock : TimeProvider
    {
        public TimeSpan Uptime { get; set; }

        public DateTimeOffset Calendar { get; set; } = DateTimeOffset.UnixEpoch;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Uptime.Ticks;

        public override DateTimeOffset GetUtcNow() => Calendar;
    }
}
