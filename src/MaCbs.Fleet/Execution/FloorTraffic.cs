namespace MaCbs.Fleet.Execution;

/// <summary>The robots of one floor, with their timetable and the planning of it.</summary>
internal sealed class FloorTraffic
{
    private readonly OrderedDictionary<string, TrackedRobot> robots = [];

    public FloorTraffic() => Rounds = new PlanningRounds(robots);

    /// <summary>Null until there is a map.</summary>
    public FleetPlanner? Planner { get; private set; }

    public Routes Routes { get; private set; } = new(new FleetOptions().Footprint);

    public PlanningRounds Rounds { get; }

    public ThresholdFinder Thresholds { get; private set; } = new([]);

    public IReadOnlyList<TrackedRobot> Robots => robots.Values;

    /// <summary>A new list of those that have a route.</summary>
    public List<TrackedRobot> Placed
    {
        get
        {
            var placed = new List<TrackedRobot>(robots.Count);
            foreach (var robot in robots.Values)
            {
                if (robot.IsBooked)
                    placed.Add(robot);
            }

            return placed;
        }
    }

    /// <summary>A robot that has a route must be booked here next, by its route's end or a new planner.</summary>
    public void Add(TrackedRobot robot) => robots[robot.Name] = robot;

    /// <summary>Hands a robot over with its route, while the whole timetable is being made anew.</summary>
    public void Unlist(TrackedRobot robot) => robots.Remove(robot.Name);

    /// <summary>Frees a robot's space.</summary>
    public void Remove(TrackedRobot robot)
    {
        Unlist(robot);
        Routes.Remove(robot);
        Rounds.AskForRound();
    }

    /// <summary>Plans with this map and these options from now on. Robots brake for what it puts in their way.</summary>
    public void UsePlanner(FleetPlanner planner, bool hasNewRobots, double now)
    {
        var keepsRoutes = !hasNewRobots && Planner?.HasSameRulesAs(planner) == true;
        var before = Planner?.Terrains;
        Planner = planner;
        Thresholds = new ThresholdFinder(planner.Site.Thresholds);
        Rounds.ForgetPlanner();
        foreach (var robot in Robots)
            robot.UseTerrain(planner.Terrains.Of(robot.Name));
        if (!keepsRoutes)
        {
            Routes = new Routes(planner.Options.Footprint);
            Routes.Adopt(Placed, now);
        }
        foreach (var robot in Placed.Where(robot => robot.Hazard is not { IsSolid: true }))
            robot.Warn(Braking.FromTerrain(robot, before?.Of(robot.Name), now));
    }

    public Reporter NewReporter() => new(robots, Routes.Release, hasMap: Planner is not null);
}
