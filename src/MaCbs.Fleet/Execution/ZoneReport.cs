using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>How one zone stands.</summary>
/// <param name="Zone">As the site states it.</param>
/// <param name="IsClosed">Now.</param>
/// <param name="Waiting">The robots that wait to enter it.</param>
/// <param name="Inside">The robots whose released parts touch it. A door may shut once there are none.</param>
internal sealed record ZoneReport(Zone Zone, bool IsClosed, IReadOnlyList<string> Waiting, IReadOnlyList<string> Inside)
{
    public static IEnumerable<ZoneReport> Of(IReadOnlyList<Zone> zones, IReadOnlySet<string> closed, List<TrackedRobot> robots, Reporter reporter)
    {
        if (zones is [])
            return [];
        var waiting = Group(robots, reporter.ZonesAwaitedBy);
        var inside = Group(robots, robot => Enumerable.Range(robot.Reached, robot.LastReleased + 1 - robot.Reached)
            .Select(move => move < robot.LastReleased ? robot.Route.Move(move) : new Segment(robot.Route[move].Position))
            .SelectMany(robot.Terrain!.Rules.ZonesOn).Select(zone => zone.Name).Distinct());
        return zones.Select(zone => new ZoneReport(zone, closed.Contains(zone.Name), [.. waiting[zone.Name]], [.. inside[zone.Name]]));
    }

    private static ILookup<string, string> Group(List<TrackedRobot> robots, Func<TrackedRobot, IEnumerable<string>> zonesOf) =>
        robots.SelectMany(zonesOf, (robot, zone) => (robot.Name, Zone: zone)).ToLookup(each => each.Zone, each => each.Name);
}
