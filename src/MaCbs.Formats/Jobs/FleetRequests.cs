using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Jobs;

/// <summary>Checks and carries out what operators ask of a fleet, whether over ROS or over HTTP.</summary>
internal static class FleetRequests
{
    /// <summary>For a job that is given none.</summary>
    public static string NewJobId() => Guid.NewGuid().ToString();

    public static Answer Submit(this IFleetControls fleet, Job job) =>
        fleet.Jobs.Board.Submit(job, each => JobCheck.FindFault(each, fleet.Site, fleet.Coordinator.Robots.Keys));

    /// <summary>The name by which the fleet knows a robot, with or without its leading slash, or null.</summary>
    public static string? FindRobot(this IFleetControls fleet, string name) =>
        ((string[])[name, name.TrimStart('/'), $"/{name}"]).FirstOrDefault(fleet.Coordinator.Robots.ContainsKey);

    public static string NoRobot(this IFleetControls fleet, string name) =>
        $"the fleet has no robot {Wording.Quote(name)}{Wording.Suggestion(name, fleet.Coordinator.Robots.Keys)}";

    public static string NoZone(this Site site, string name) =>
        $"the site has no zone {Wording.Quote(name)}{Wording.Suggestion(name, site.Zones.Select(zone => zone.Name))}";

    public static string NoPlace(this Site site, string name) =>
        $"the site has no place {Wording.Quote(name)}{Wording.Suggestion(name, site.Places.Select(place => place.Name))}";

    /// <summary>Changes those of a robot's switches that are not null. The empty name stands for the whole fleet.</summary>
    public static Answer Switch(this IFleetControls fleet, string name, bool? isPaused, bool? isInService)
    {
        if (name == "" && isInService is not null)
            return new Answer(Verdict.Invalid, "name the robot whose service this is about");
        if ((name == "" ? name : fleet.FindRobot(name)) is not { } robot)
            return new Answer(Verdict.Unknown, fleet.NoRobot(name));
        var old = fleet.Jobs.Member(robot).Switches;
        return fleet.Jobs.Set(old with { IsPaused = isPaused ?? old.IsPaused, IsOutOfService = !isInService ?? old.IsOutOfService });
    }
}
