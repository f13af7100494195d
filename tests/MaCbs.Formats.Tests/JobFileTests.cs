using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Formats.Tests;

public sealed class JobFileTests : Scratch
{
    private static readonly Site Site = new([], [], [new("shelf", default, false, PlaceKind.Station), new("Tür 1", default, false, PlaceKind.Station)], []);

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
}
