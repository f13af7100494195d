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
    [InlineData("Orders, \"early\" shift\nfrom 4 May\n\nId;Time (s);Stop-2;Stop-1;Dwell "
        + "[s]\na;0;TÜR 1;Shelf;2.5\nb;90;;SHELF;")]
    [InlineData("id|time|from|to|dwell\na|0|shelf|Tür 1|2.5\nid|time|from|to|dwell\nb|90|shelf||")]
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
    [InlineData("to;dwell\nshelf;1.200", "jobs.csv:2: dwell '1.200' could be 1.2 or 1200; write the one that you mean")]
    [InlineData("to\tdwell\nshelf\t1,200",
        "jobs.csv:2: dwell '1,200' could be 1200 or 1.2; write the one that you mean")]
    [InlineData("to,dwell (min)\nshelf,2", "jobs.csv:1: dwell must be in seconds, but is in 'min'")]
    [InlineData("to,dwell\nshelf,2,5", "jobs.csv:2: this row has 3 fields, and the header has 2")]
    [InlineData("to\n\"shelf\nshelf", "jobs.csv:2: this row has a stray quote; mend it or remove it")]
    public void A_mistake_in_a_table_is_named(string text, string message) =>
        Assert.Equal(message, Refusal(() => JobTable.Read(Save("jobs.csv", text), Site, [], Warnings.Add)));

    [Theory]
    [InlineData("2026-05-04T08:30:00Z", "2026-05-04T08:45:00Z")]
    [InlineData("2026-05-04T08:30:00+02:00", "2026-05-04T07:45:00+01:00")]
    [InlineData("2026-05-04 08:30:00.000123 UTC", "2026-05-04 08:45:00.000123 UTC")]
    [InlineData("5/14/2026 11:50 AM", "5/14/2026 12:05 PM")]
    [InlineData("14/05/26 08:30", "14/05/26 08:45")]
    [InlineData("04/05/2026 08:30", "04/05/2026 08:45")]
    [InlineData("12/05/2026 23:50", "13/05/2026 00:05")]
    [InlineData("4.5.2026 23:45", "5.5.2026")]
    [InlineData("2026/05/04 08:30", "2026/05/04 08:45")]
    [InlineData("4 May 2026 08:30", "04-May-2026 08:45")]
    [InlineData("23:50", "00:05")]
    [InlineData("11:50 PM", "12:05 AM")]
    public void Times_count_from_the_earliest_however_they_are_written(string first, string second) =>
        Assert.Equal([0, 900], TimesOf(first, second));

    [Theory]
    [InlineData("06:00|22:00", new[] { 0.0, 57_600 })]
    [InlineData("17:00|08:00|12:00", new[] { 0.0, 14_400, 32_400 })]
    [InlineData("22:00|06:00|21:00|01:00", new[] { 0.0, 28_800, 82_800, 97_200 })]
    [InlineData("2,5|1.200", new[] { 2.5, 1200 })]
    [InlineData("2.5|1.200", new[] { 1.2, 2.5 })]
    [InlineData("1 200|1'300|1.400,5", new[] { 1200, 1300, 1400.5 })]
    public void The_whole_column_decides_what_a_time_means(string times, double[] seconds) =>
        Assert.Equal(seconds, TimesOf(times.Split('|')));

    [Theory]
    [InlineData("46146.25|46146.26", "a spreadsheet's number for a date")]
    [InlineData("0.354167|0.364583", "a spreadsheet's share of a day")]
    [InlineData("08.30|14.45", "could be seconds or a time of day")]
    [InlineData("0830|1445", "could be seconds or a time of day")]
    [InlineData("2026-05-04 08:30|08:45", "give all rows a date")]
    [InlineData("2026-05-04 08:30Z|2026-05-04 08:45", "a time zone")]
    [InlineData("0|08:45", "is not written like '0' on line 2")]
    [InlineData("04/05/2026 08:30|05/05/2026 08:30", "the day or the month could be first")]
    [InlineData("23:50|23:40|00:05", "may run past midnight")]
    [InlineData("2026-05-04 08:30|2062-05-04 08:30", "jobs.csv:3: time must be from 0 to 10000000 s")]
    [InlineData("2026-05-04 08:30|2026-02-30 08:30", "jobs.csv:3: time must be seconds")]
    public void A_time_that_is_in_doubt_is_refused(string times, string cause) =>
        Assert.Contains(cause, Refusal(() => TimesOf(times.Split('|'))));

    [Fact]
    public void A_due_day_with_no_hour_is_not_taken_for_its_first_second()
    {
        var jobs = JobTable.Read(Save("jobs.csv", "time,to,due\n2026-05-04 08:30,shelf,2026-05-04"), Site, [], Warnings.Add);

        Assert.Null(Assert.Single(jobs).Job.Due);
        Assert.Contains("ignoring the column 'due'", Assert.Single(Warnings));
    }

    [Fact]
    public void A_name_that_only_looks_like_a_place_is_explained() => Assert.Contains(
        "an accent as a character of its own",
        Refusal(() => JobTable.Read(Save("jobs.csv", "to\nTu\u0308r 1"), Site, [], Assert.Fail)));

    [Fact]
    public void A_mission_with_jobs_needs_no_goals()
    {
        var mission = MissionFile.Read(Save("m.yaml", "robots: [{name: a, start: [1, 1], charge: 0.4}]\njobs: [{id: 7, time: 5, stops: [{pose: [2, 3]}]}]"), Assert.Fail);

        Assert.Equal((null, 0.4), (mission.Robots[0].Goal, mission.Robots[0].Charge));
        Assert.Equal(new JobArrival(5, new Job("7", [new JobStop(null, new Pose(2, 3))])), Assert.Single(mission.Jobs));
    }

    private List<double> TimesOf(params string[] times)
    {
        var path = Save("jobs.csv", "time;to\n" + string.Concat(times.Select(time => $"{time};shelf\n")));
        return JobTable.Read(path, Site, [], Assert.Fail).ConvertAll(arrival => arrival.Time);
    }
}
