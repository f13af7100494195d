using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Missions;

/// <summary>A fleet's starts and goals, and what happens to it in a simulation.</summary>
/// <param name="Robots">In the file's order, each with a name of its own.</param>
/// <param name="Events">In order of time.</param>
internal sealed record Mission(IReadOnlyList<MissionRobot> Robots, IReadOnlyList<MissionEvent> Events)
{
    public IEnumerable<JobArrival> Jobs => Events.OfType<JobArrival>();

    /// <summary>Each robot's trip to its first goal. One that has none stays where it is.</summary>
    public IReadOnlyList<RobotTask> Tasks => [.. Robots.Select(robot => new RobotTask(robot.Name, robot.Start, robot.Goal ?? robot.Start))];

    /// <summary>Gives each goal that names a place the pose in which its robot can stand there.</summary>
    public Mission FittedTo(Building building)
    {
        return this with { Events = [.. Events.Select(Fitted)] };

        MissionEvent Fitted(MissionEvent happening) => happening is GoalEvent { Place: { } place } goal
            ? goal with { Goal = building[place.Floor].Terrains.Of(goal.Robot).PoseFor(place) }
            : happening;
    }
}

/// <summary>A robot that goes to <paramref name="Goal"/>, and then to each of <paramref name="NextGoals"/>.</summary>
internal sealed record MissionRobot(string Name, Pose Start, Pose? Goal, IReadOnlyList<Pose> NextGoals)
{
    /// <summary>That of its start.</summary>
    public string Floor { get; init; } = "";

    /// <summary>That of its goals. Unless it is set, that of its start.</summary>
    public string GoalFloor { get => field ?? Floor; init; }

    /// <summary>Its battery's share at the start, if its type has one.</summary>
    public double Charge { get; init; } = 1;

    public IEnumerable<Pose> Goals => Goal is { } first ? [first, .. NextGoals] : NextGoals;
}

/// <summary>Something that happens <paramref name="Time"/> seconds after the start.</summary>
internal abstract record MissionEvent(double Time);

/// <summary>The robot brakes and stands for <paramref name="Seconds"/>, and the planner is not told.</summary>
internal sealed record StallEvent(double Time, string Robot, double Seconds) : MissionEvent(Time);

/// <summary>The robot's goal is replaced.</summary>
internal sealed record GoalEvent(double Time, string Robot, Pose Goal) : MissionEvent(Time)
{
    /// <summary>Null for the floor of the robot's start.</summary>
    public string? Floor { get; init; }

    /// <summary>The site's place that the goal names, or null. Without a heading of its own it takes any that fits.</summary>
    public SitePlace? Place { get; init; }
}

/// <summary>A lift goes out of service, or comes back.</summary>
internal sealed record LiftEvent(double Time, string Lift, bool IsInService) : MissionEvent(Time);

/// <summary>A zone of the site opens or closes.</summary>
internal sealed record ZoneEvent(double Time, string Zone, bool IsClosed) : MissionEvent(Time);

/// <summary>A job is given to the fleet.</summary>
internal sealed record JobArrival(double Time, Job Job) : MissionEvent(Time);
