using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;
using MaCbs.Search;

namespace MaCbs.Fleet.Tests;

/// <summary>Robots that keep the live planner's times exactly, so that a test sees each of its rounds.</summary>
internal sealed class PunctualFleet
{
    public static readonly TypeSettings Tote = new("tote")
    {
        Outline = new Outline([new(0.24, 0.2), new(-0.24, 0.2), new(-0.24, -0.2), new(0.24, -0.2)]),
        MaxReverseSpeed = 0.3,
    };

    public static readonly TypeSettings Quick = new("quick") { Radius = 0.2, MaxSpeed = 1 };

    private const double SecondsBetweenRounds = 0.25;

    private readonly List<RobotSnapshot> robots;
    private readonly LivePlanner planner;
    private long goals;

    /// <param name="types">One for each task. Null is no type.</param>
    public PunctualFleet(OccupancyMap map, RobotTask[] tasks, TypeSettings[] types, params Zone[] zones)
    {
        var named = tasks.Zip(types, (task, type) => new SiteRobot(task.Name, type));
        var site = new Site([.. types.OfType<TypeSettings>().Distinct()], [.. named], [], zones);
        Terrains = new FleetPlanner(map, new FleetOptions(), null, site).Terrains;
        planner = new LivePlanner(Terrains, LiveTechniques.All);
        robots = [.. tasks.Select(Standing)];
        foreach (var task in tasks.Where(task => task.Goal != task.Start))
            Send(task.Name, task.Goal);
    }

    public Terrains Terrains { get; }

    public SearchOptions Options { get; init; } = new();

    public double Now { get; private set; }

    public List<FleetUpdate> Rounds { get; } = [];

    public FleetSnapshot Snapshot => new(Now, [.. robots], QueueOrder.Request);

    public bool HasArrived(string name) => robots.Find(robot => robot.Name == name).Condition.WasReached;

    public void Send(string name, Pose goal)
    {
        goals++;
        Change(name, condition => condition with { Target = new Target(goal, goals, Now), WasReached = false });
    }

    public void Hold(string name) => Change(name, condition => condition with { IsHeld = true });

    /// <summary>Plans and drives, and fails on any conflict between the routes.</summary>
    public void RunUntil(Func<bool> condition, double seconds = 200)
    {
        var end = Now + seconds;
        while (!condition())
        {
            Assert.True(Now < end,
                string.Join("; ", Rounds.LastOrDefault()?.Refusals.Select(each => each.Value.Reason) ?? []));
            Rounds.Add(planner.Run(Snapshot, Options, CancellationToken.None));
            foreach (var (name, route) in Rounds[^1].Changes.SelectMany(change => change.Routes))
                robots[IndexOf(name)] = robots[IndexOf(name)] with { Route = route };
            if (Rounds[^1].Changes.Count > 0)
                Assert.False(Occupation.HasConflict([.. robots.Select(robot => robot.Route)], Now));
            Now += SecondsBetweenRounds;
            for (var index = 0; index < robots.Count; index++)
                robots[index] = Driven(robots[index]);
        }
    }

    private int IndexOf(string name) => robots.FindIndex(robot => robot.Name == name);

    private void Change(string name, Func<RobotCondition, RobotCondition> change)
    {
        var robot = robots[IndexOf(name)];
        robots[IndexOf(name)] = robot with { Condition = change(robot.Condition) };
    }

    private RobotSnapshot Standing(RobotTask task)
    {
        var target = new Target(task.Start, 0, 0);
        var route = TimedRoute.Standing(Motion.Standing(task.Start, Terrains.Of(task.Name).Type), -10);
        var condition = new RobotCondition(target, true, false, 0, double.PositiveInfinity);
        return new RobotSnapshot(task.Name, route with { Target = target, PlaceIndex = 0 }, 0, 0, condition, null);
    }

    private RobotSnapshot Driven(RobotSnapshot robot)
    {
        var (_, route, reached, released, condition, _) = robot;
        while (released < route.Last && route[released].Entry < Now)
            released++;
        while (reached < released && route[reached + 1].Arrival <= Now)
            reached++;
        condition = condition with
        {
            WasReached = condition.WasReached || (route.Target == condition.Target && route.PlaceIndex <= reached),
            StandingFor = reached < released ? 0 : condition.StandingFor + SecondsBetweenRounds,
        };
        return robot with { Reached = reached, LastReleased = released, Condition = condition };
    }
}
