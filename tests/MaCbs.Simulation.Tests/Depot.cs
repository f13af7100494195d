using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>A fleet at work, which a test steps and commands as an operator would.</summary>
internal sealed class Depot
{
    public static readonly SitePlace[] Stations = [Place("shelf", 3.5, 4.5), Place("dock", 10.5, 4.5), Place("bench", 6.5, 1.5), Place("gate", 10.5, 1.5)];

    private readonly ContactWatch watch;

    public Depot(MissionRobot[] robots, SitePlace[] places = null, TypeSettings type = null, string floor = Sites.Hall, Mishaps mishaps = null)
        : this(robots, SiteOf(robots, [.. robots.Select(_ => type)], places ?? Stations), floor, mishaps)
    {
    }

    public Depot(MissionRobot[] robots, Site site, string floor, Mishaps mishaps = null)
    {
        Site = site;
        var planner = Sites.Planner(floor, Site);
        var mission = new Mission(robots, []);
        Fleet = new InProcessFleet(mission, planner, new SearchOptions { Threads = 1 }, mishaps) { ConfirmsStops = false };
        Fleet.Planner.JobChanged += History.Add;
        watch = ContactWatch.Of(mission, planner);
    }

    public Site Site { get; }

    public InProcessFleet Fleet { get; }

    public List<JobEvent> History { get; } = [];

    public JobRecord this[string id] => Fleet.Planner.Jobs.Board.Find(id);

    /// <param name="types">One for each robot. Null is no type.</param>
    public static Site SiteOf(MissionRobot[] robots, TypeSettings[] types, SitePlace[] places, params Zone[] zones) =>
        new(
            [.. types.OfType<TypeSettings>().Distinct()],
            [.. robots.Zip(types, (robot, type) => new SiteRobot(robot.Name, type))],
            places,
            zones);

    public static SitePlace Place(string name, double x, double y, PlaceKind kind = PlaceKind.Station) => new(name, new Pose(x, y), HasYaw: false, kind);

    public static MissionRobot Robot(string name, double x, double y, double charge = 1) => new(name, new Pose(x, y), null, []) { Charge = charge };

    public static Job Job(string id, params string[] places) => new(id, [.. places.Select(place => new JobStop(place) { Dwell = 2 })]);

    public void Give(params Job[] jobs) => Assert.All(jobs, job => Assert.Equal(Verdict.Accepted, Fleet.Planner.Submit(job).Verdict));

    public Verdict Say(string id, JobCommand command) => Fleet.Planner.Jobs.Command(id, command).Verdict;

    public Point PositionOf(int robot) => Fleet.Poses[robot].Position;

    public bool IsAt(int robot, string place) =>
        PositionOf(robot).DistanceTo(Site.FindPlace(place).Pose.Position) < 0.06;

    public bool IsLoaded(string robot) => Fleet.Planner.Jobs.Board.SwitchesOf(robot).IsLoaded;

    public void Stall(string robot, double seconds) => Fleet.Apply(new StallEvent(0, robot, seconds));

    public void Pass(double seconds)
    {
        var end = Fleet.Time + seconds;
        RunUntil(() => Fleet.Time >= end, seconds + 1);
    }

    public void RunUntil(Func<bool> condition, double seconds = 300)
    {
        var end = Fleet.Time + seconds;
        while (!condition())
        {
            if (Fleet.Time > end || watch.Contacts > 0)
                Assert.Fail($"{watch.Contacts} contacts at {Fleet.Time:0} s\n{string.Join('\n', Fleet.Reports)}\n{string.Join('\n', Fleet.Planner.Jobs.Board.Open.Take(9))}");
            Fleet.Advance();
            watch.Look(Fleet.Poses);
        }
    }

    public void Finish(double seconds = 300) => RunUntil(() => Fleet.Planner.Jobs.Board.Open.Count == 0, seconds);
}
