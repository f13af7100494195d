using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Jobs;

/// <summary>Checks and carries out what operators ask of a fleet, whether over ROS or over HTTP.</summary>
/// <remarks>Each change is stored before it is made, so a success outlasts a kill and a refusal has changed nothing.</remarks>
internal static class FleetRequests
{
    /// <summary>For a job that is given none.</summary>
    public static string NewJobId() => Guid.NewGuid().ToString();

    public static Answer Submit(this IFleetControls fleet, Job job, string? by = null) =>
        fleet.Jobs.Board.Submit(job, fleet.FaultOf, by);

    /// <summary>Accepts all of some jobs, or none.</summary>
    public static Answer Submit(this IFleetControls fleet, IReadOnlyList<Job> jobs, string? by) =>
        fleet.Jobs.Board.Submit(jobs, fleet.FaultOf, by);

    public static Answer Amend(this IFleetControls fleet, string id, Amendment amendment, string? by) =>
        JobCheck.FaultOfTime("due", amendment.Due) is { } fault
            ? new Answer(Verdict.Invalid, fault)
            : fleet.Jobs.Amend(id, amendment, by);

    /// <summary>The name by which the fleet knows a robot, with or without its leading slash, or null.</summary>
    public static string? FindRobot(this IFleetControls fleet, string name) =>
        ((string[])[name, name.TrimStart('/'), $"/{name}"]).FirstOrDefault(fleet.Coordinator.Robots.ContainsKey);

    public static string NoRobot(this IFleetControls fleet, string name) =>
        $"the fleet has no robot {Wording.Quote(name)}{Wording.Suggestion(name, fleet.Coordinator.Robots.Keys)}";

    public static string NoZone(this Site site, string name) =>
        $"the site has no zone {Wording.Quote(name)}{Wording.Suggestion(name, site.Zones.Select(zone => zone.Name))}";

    public static string NoPlace(this Site site, string name) =>
        $"the site has no place {Wording.Quote(name)}{Wording.Suggestion(name, site.Places.Select(place => place.Name).Concat(site.GroupNames))}";

    public static string NoSuchFloor(this Site site, string name) => site.Floors is [] or [{ Name: "" }]
        ? $"the site has no floor {Wording.Quote(name)}: its only floor has no name"
        : $"the site has no floor {Wording.Quote(name)}; "
            + $"it has {string.Join(", ", site.Floors.Select(floor => Wording.Quote(floor.Name)))}";

    /// <summary>Why the walls forbid one of the fleet's robots a goal, as far as that can be told yet.</summary>
    /// <remarks>With no floor the goal is on the robot's own.</remarks>
    public static string? ObstacleTo(this Coordinator coordinator, string name, Pose goal, string? floor = null)
    {
        var robot = coordinator.Robots[name];
        if (coordinator.Building is not { } building || (floor is null && robot.IsFloorInDoubt))
            return null;
        if (building.Find(floor ?? robot.Floor)?.Terrains.Of(name) is not { } terrain)
            return building.Site.NoSuchFloor(floor!);
        if (Obstruction.InShaft(goal, terrain) is { } shaft)
            return shaft;
        return robot is { IsBooked: true, IsFloorInDoubt: false } && robot.Floor == terrain.Floor
            ? Obstruction.OfTrip(robot.Route[robot.LastReleased].Pose, goal, terrain)
            : Obstruction.AtGoal(goal, terrain);
    }

    /// <summary>Gives one of the fleet's robots a user's goal. With no floor it is on the robot's own.</summary>
    public static Answer Send(this IFleetControls fleet, string robot, Pose goal, string? floor = null)
    {
        if (floor is not null && fleet.Site.FindFloor(floor) != floor)
            return new Answer(Verdict.Impossible, fleet.Site.NoSuchFloor(floor));
        if (fleet.Coordinator.ObstacleTo(robot, goal, floor) is { } obstacle)
            return new Answer(Verdict.Impossible, obstacle);
        if (fleet.StoreGoal(robot, goal, floor) is { } fault)
            return new Answer(Verdict.Unavailable, fault);
        fleet.Coordinator.SetGoal(robot, goal, floor: floor);
        return new Answer(Verdict.Accepted);
    }

    /// <summary>Sends one of the fleet's robots to a place, on whichever floor that is.</summary>
    public static Answer Send(this IFleetControls fleet, string robot, SitePlace place)
    {
        var terrain = fleet.Coordinator.Building?.Find(place.Floor)?.Terrains.Of(robot);
        return fleet.Send(robot, terrain?.PoseFor(place) ?? place.Pose, place.Floor.NullIfEmpty());
    }

    /// <summary>Stores a goal that a robot is about to get. Returns why that failed, or null.</summary>
    public static string? StoreGoal(this IFleetControls fleet, string robot, Pose goal, string? floor = null) =>
        fleet.StoreChanged([robot], memo => memo.WithGoal(goal, floor));

    /// <summary>Drops the goals that users gave some of the fleet's robots, reached or not.</summary>
    public static Answer CancelGoals(this IFleetControls fleet, IReadOnlyList<string> robots)
    {
        if (fleet.StoreChanged(robots, memo => memo.WithGoal(null)) is { } fault)
            return new Answer(Verdict.Unavailable, fault);
        foreach (var robot in robots)
            fleet.Coordinator.Cancel(robot);
        return new Answer(Verdict.Accepted);
    }

    /// <summary>Takes some of the fleet's robots out of it, with their space and their goals.</summary>
    public static Answer Remove(this IFleetControls fleet, IReadOnlyList<string> robots)
    {
        if (fleet.StoreChanged(robots, _ => null) is { } fault)
            return new Answer(Verdict.Unavailable, fault);
        foreach (var robot in robots)
        {
            fleet.Jobs.Remove(robot);
            fleet.Leave(robot);
        }
        return new Answer(Verdict.Accepted);
    }

    /// <summary>Changes those of a robot's switches that are not null. The empty name stands for the whole fleet.</summary>
    /// <remarks>To resume is also the word that old goals wait for.</remarks>
    public static Answer Switch(this IFleetControls fleet, string name, bool? isPaused, bool? isInService, bool? isLoaded = null)
    {
        if (name == "" && isLoaded is not null)
            return new Answer(Verdict.Invalid, "name the robot that this is about");
        if ((name == "" ? name : fleet.FindRobot(name)) is not { } robot)
            return new Answer(Verdict.Unknown, fleet.NoRobot(name));
        var old = fleet.Jobs.Board.SwitchesOf(robot);
        var answer = fleet.Jobs.Set(old with
        {
            IsPaused = isPaused ?? old.IsPaused,
            IsOutOfService = !isInService ?? old.IsOutOfService,
            IsLoaded = isLoaded ?? old.IsLoaded,
        });
        return answer.IsSuccess && isPaused == false ? fleet.ResumeOldGoals(robot) ?? answer : answer;
    }

    private static string? FaultOf(this IFleetControls fleet, Job job) =>
        JobCheck.FindFault(job, fleet.Site, fleet.Coordinator.Robots.Keys);

    /// <summary>Null if there are none.</summary>
    private static Answer? ResumeOldGoals(this IFleetControls fleet, string name)
    {
        var waiting = fleet.Coordinator.Robots.Values.Where(robot => robot.Goal is { IsSuspended: true } && (name == "" || robot.Name == name)).ToList();
        if (waiting is [])
            return null;
        var names = waiting.ConvertAll(robot => robot.Name);
        if (fleet.StoreChanged(names, memo => memo.WithGoal(memo.Goal, memo.GoalFloor)) is { } fault)
            return new Answer(Verdict.Unavailable, fault);
        foreach (var robot in waiting)
            fleet.Coordinator.SetGoal(robot.Name, robot.Goal!.Pose, floor: robot.Goal.Floor);
        return new Answer(Verdict.Accepted);
    }

    /// <param name="change">Returns null for a robot that is to be left out.</param>
    private static string? StoreChanged(this IFleetControls fleet, IReadOnlyList<string> robots, Func<RobotMemo, RobotMemo?> change)
    {
        var names = robots.ToHashSet();
        return fleet.Store([.. fleet.Coordinator.Memos.Select(memo => names.Contains(memo.Robot) ? change(memo) : memo).OfType<RobotMemo>()]);
    }
}
