using System.Text;
using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Tests;

public sealed class JobFileTests : Scratch
{
    private static readonly Site Site = new([], [], [new("shelf", default, false, PlaceKind.Station), new("Tür 1", default, false, PlaceKind.Station)], []);

    private static readonly Job Odd = Parse("""
        {"id": "'); DROP TABLE jobs; -- 📦", "priority": -3, "robot": "r1", "stops": [
          {"place": "shelf", "dwell": 0.1, "actions": ["pick", {"type": "lift", "parameters": {"height": 1.50, "load": "007", "side": [true, null]}}]},
          {"pose": [1, 2], "confirm": true}, {"pose": [1, 2, 0]}]}
        """);

    private string StorePath => Path.Join(Folder, "sub", "jobs.sqlite");

    [Fact]
    public void A_stored_job_is_read_back_whole_and_known_when_it_is_sent_again()
    {
        using (var store = new JobDatabase(StorePath))
        {
            var board = new JobBoard(store, () => 5);
            Assert.False(File.Exists(StorePath));
            board.Note(board.Submit(Odd, _ => null).Record with { State = JobState.Running, Robot = "r1", Started = 6, StopsDone = 1 }, "left stop 1");
            board.Flush();
        }

        using var again = new JobDatabase(StorePath);
        var reopened = new JobBoard(again, () => 9);

        Assert.Equal(new JobRecord(Odd, 1, 5) { State = JobState.Running, Robot = "r1", Started = 6, StopsDone = 1 }, Assert.Single(reopened.Open));
        Assert.Equal("""{"height":1.50,"load":"007","side":[true,null]}""", Odd.Stops[0].Actions[1].Parameters);
        Assert.Equal(Verdict.Repeated, reopened.Submit(Odd, _ => "the site has changed").Verdict);
        Assert.Equal(Verdict.Conflict, reopened.Submit(Odd with { Priority = 0 }, _ => null).Verdict);
        Assert.Equal(["accepted", "left stop 1"], again.HistoryOf(reopened.Open.First()).Select(line => line.Text));
    }

    [Fact]
    public void Only_jobs_that_ended_long_ago_are_forgotten()
    {
        using var store = new JobDatabase(null);
        store.Save([.. ((double?[])[null, 50, 10]).Select((end, index) => new JobEvent(0, new JobRecord(Odd with { Id = $"j{index}" }, index + 1, 0) { Finished = end }, ""))]);

        store.Forget(before: 20);

        Assert.Equal(["j1", "j0"], store.Page(null, long.MaxValue, 9).Select(record => record.Id));
        Assert.Equal(4, store.NextNumber);
    }

    [Fact]
    public void A_store_that_cannot_be_written_refuses_jobs_and_catches_up_later()
    {
        using var store = new JobDatabase(StorePath);
        var board = new JobBoard(store, () => 0);
        var record = board.Submit(Odd, _ => null).Record;
        using (var other = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={StorePath};Pooling=false"))
        {
            other.Open();
            using var locked = other.BeginTransaction();
            board.Note(record with { State = JobState.Done, Finished = 1 }, "done");

            Assert.Equal(Verdict.Unavailable, board.Submit(Odd with { Id = "new" }, _ => null).Verdict);
            Assert.Equal((null, JobState.Done), (board.Find("new"), board.Find(Odd.Id).State));
        }
        board.Flush();

        Assert.Equal((null, JobState.Done), (board.StoreFault, store.Find(Odd.Id).State));
    }

    [Fact]
    public void A_file_that_is_no_job_store_is_left_as_it_is()
    {
        var path = Save("jobs.sqlite", "not a database, but something that somebody may want to keep");
        using var store = new JobDatabase(path);

        Assert.Contains("not a database", Assert.Throws<JobStoreException>(store.ReadOpen).Message);
        Assert.EndsWith("keep", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("id,time,from,to,dwell\na,0,shelf,Tür 1,2.5\nb,90,shelf,,\n")]
    [InlineData("\uFEFFID;Time;From;To;Dwell\r\na;08:00:00;shelf;Tür 1;2,5\r\n;;;;\r\nb;08:01:30;shelf;;\r\n")]
    [InlineData("sep=;\n\"id\";\"time\";\"stop 1\";\"stop 2\";\"dwell\"\n\"b\";\"2026-01-02 00:00:30\";\"shelf\"\n\"a\";\"2026-01-01 23:59\";\"shelf\";\"Tür 1\";\"2,5\"")]
    [InlineData("to\tfrom\tid\tdwell\ttime\nTür 1\t shelf \ta\t2.5\nshelf\t\tb\t\t90")]
    public void A_table_is_read_as_spreadsheets_save_it(string text)
    {
        JobArrival[] expected =
            [new(0, new("a", [new("shelf") { Dwell = 2.5 }, new("Tür 1") { Dwell = 2.5 }])), new(90, new("b", [new JobStop("shelf")]))];

        Assert.Equal(expected, JobTable.Read(Save("jobs.csv", text), Site, [], Assert.Fail));
    }

    [Theory]
    [InlineData("from,to\nshelf,shelv", "jobs.csv:2: the job 'line-2': the site has no place 'shelv'; did you mean 'shelf'?")]
    [InlineData("id,to\na,shelf\n\na,shelf", "jobs.csv:4: two jobs have the id 'a'; the first is on line 2")]
    [InlineData("source,target\nshelf,shelf", "jobs.csv:1: no column names a place; call them from and to, or stop1, stop2 and so on")]
    [InlineData("to,dwell\nshelf,2,5", "jobs.csv:2: this row has 3 fields, and the first has 2")]
    [InlineData("to\n\"shelf\nshelf", "jobs.csv:2: this row has a stray quote; mend it or remove it")]
    public void A_mistake_in_a_table_is_named(string text, string message) =>
        Assert.Equal(message, Refusal(() => JobTable.Read(Save("jobs.csv", text), Site, [], Warnings.Add)));

    [Fact]
    public void A_mission_with_jobs_needs_no_goals()
    {
        var mission = MissionFile.Read(Save("m.yaml", "robots: [{name: a, start: [1, 1], charge: 0.4}]\njobs: [{id: 7, time: 5, stops: [{pose: [2, 3]}]}]"), Assert.Fail);

        Assert.Equal((null, 0.4), (mission.Robots[0].Goal, mission.Robots[0].Charge));
        Assert.Equal(new JobArrival(5, new Job("7", [new JobStop(null, new Pose(2, 3))])), Assert.Single(mission.Jobs));
    }

    private static Job Parse(string json) => JobReader.Read(JsonNodes.Parse(Encoding.UTF8.GetBytes(json), "test"));
}
