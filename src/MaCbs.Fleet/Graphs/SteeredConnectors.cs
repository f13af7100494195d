using System.Collections.Concurrent;
using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Graphs;

/// <summary>The connectors of a vehicle that cannot turn on the spot. Each begins and ends with its pose's heading.</summary>
internal sealed class SteeredConnectors(MotionGraph graph, SteeredWays ways) : Connectors(graph)
{
    // A manoeuvre tries to join the lanes from poses that face within these radians of the way that it seeks.
    private const double NearlyRound = 0.5;

    private readonly ConcurrentDictionary<Pose, (List<Connector> Ways, long Work)> waysIn = [];
    private readonly ConcurrentDictionary<(Pose Start, Pose Place), (List<Curve[]> Ways, long Work)> direct = [];

    private bool Reverses => Terrain.Gears.Contains(Gear.Reverse);

    protected override bool HasRoomFor(Pose start, Curve line, Effort effort) =>
        Math.Abs(Pose.Turn(start.Yaw, line.From.Yaw)) < 1e-6 && ways.MayLeaveBy([line]);

    protected override List<Connector> WaysOut(Pose start, double range, Effort effort)
    {
        Gear[] gears = [.. Terrain.Gears];
        var found = Plain(start, gears, IsAllowedOut, effort);
        return found.Exists(LeadsOn) ? found : [.. found, .. Manoeuvred(start, gears, null, IsAllowedOut, LeadsOn, effort)];

        bool LeadsOn(Connector way) => Graph.LeadsBack(way.Vertex, way.Curves[^1].To.Yaw);
    }

    /// <summary>A way in is a way out with time running backwards. A vehicle that reverses may turn round on it.</summary>
    protected override List<Connector> WaysIn(Pose place, double range, Effort effort) => Remembered(waysIn, place, effort, fresh =>
    {
        Gear[] gears = Reverses ? [.. Terrain.Gears] : [Gear.Reverse];
        var found = Plain(place, gears, IsAllowed, fresh).FindAll(HasLaneIn);
        if (found is [])
            found.AddRange(Manoeuvred(place, gears, null, IsAllowed, HasLaneIn, fresh));
        if (Reverses && !found.Exists(way => Math.Abs(Pose.Turn(place.Yaw, way.Curves[^1].To.Yaw)) > 1))
            found.AddRange(Manoeuvred(place, gears, place.Yaw + Math.PI, IsAllowed, HasLaneIn, fresh));
        return found.ConvertAll(way => way with { Curves = Undone(way.Curves) });

        bool IsAllowed(Curve[] way) => ways.HasRoomFor(way) && ways.IsLawful(Undone(way));

        bool HasLaneIn(Connector way) => Graph.Into(way.Vertex).ToArray()
            .Any(lane => Graph.CanTurn(way.Vertex, Graph[lane].EndHeading, way.Curves[^1].To.Yaw));
    });

    protected override List<Curve[]> WaysBetween(Pose start, Pose place, Effort effort, bool mayShunt) => mayShunt
        ? Remembered(direct, (start, place), effort, fresh => WithShunting(start, place, fresh))
        : Shots(start, place, effort);

    private static bool IsPlain(Curve[] way) => way.Sum(curve => Math.Abs(curve.Bend)) <= Math.PI;

    private static Curve[] Undone(Curve[] way) => [.. way.Reverse().Select(curve => curve.Undone)];

    /// <summary>For each gear the shortest way that fits, and the smoothest.</summary>
    private List<Curve[]> Shots(Pose start, Pose place, Effort effort)
    {
        effort.Spend(100 * Effort.SightLine);
        List<Curve[]> found = [];
        foreach (var gear in Terrain.Gears)
        {
            found.AddRange(Bends.Shortest(start, place, ways.Radius, gear).Where(IsAllowedOut).Take(1));
            found.AddRange(Bends.Between(start, place, ways.Radius, gear).Take(2).Where(IsAllowedOut).Take(1));
        }
        return found;
    }

    private List<Curve[]> WithShunting(Pose start, Pose place, Effort effort)
    {
        var found = Shots(start, place, effort);
        if (!Reverses || found.Exists(IsPlain) || start.Position.DistanceTo(place.Position) > ways.Range)
            return found;
        Gear[] gears = [.. Terrain.Gears];
        var manoeuvre = new Manoeuvre(Terrain, gears, (_, drive) => IsAllowedOut([drive]), effort).Find(start, MetresLeft, Finish);
        return manoeuvre is null ? found : [.. found, manoeuvre];

        double MetresLeft(Pose pose) =>
            Math.Max(pose.Position.DistanceTo(place.Position), ways.Radius * Math.Abs(Pose.Turn(pose.Yaw, place.Yaw)));

        Curve[]? Finish(Pose pose) => gears
            .SelectMany(gear => Bends.Shortest(pose, place, ways.Radius, gear).Take(1))
            .FirstOrDefault(way => IsPlain(way) && IsAllowedOut(way));
    }

    private bool IsAllowedOut(Curve[] way) => ways.MayLeaveBy(way) && ways.IsLawful(way);

    private List<Connector> Plain(Pose start, Gear[] gears, Predicate<Curve[]> isAllowed, Effort effort) =>
        [.. gears.SelectMany(gear => ways.OntoLines(start, gear, IsWorthTrying, isAllowed, effort))];

    // A line that crosses behind the vehicle is reached no sooner than by the lanes.
    private bool IsWorthTrying(Pose seen) => seen.X > 0 || Math.Abs(seen.Yaw) > Math.PI - NearlyRound;

    /// <summary>The ways onto the lanes after the shortest manoeuvre that gives one, with some heading or with any.</summary>
    private List<Connector> Manoeuvred(
        Pose start, Gear[] gears, double? heading, Predicate<Curve[]> isAllowed, Predicate<Connector> isOfUse, Effort effort)
    {
        List<Connector> onward = [];
        var manoeuvre = new Manoeuvre(Terrain, gears, (_, drive) => isAllowed([drive]), effort)
            .Find(start, pose => ways.Radius * LeftToTurn(pose), Finish);
        return manoeuvre is null ? [] : onward.ConvertAll(way => way with { Curves = [.. manoeuvre, .. way.Curves] });

        double LeftToTurn(Pose pose) => heading is { } wanted ? Math.Abs(Pose.Turn(pose.Yaw, wanted)) : 0;

        Curve[]? Finish(Pose pose)
        {
            if (LeftToTurn(pose) > NearlyRound)
                return null;
            var joins = gears.SelectMany(gear => ways.OntoLines(pose, gear, ways.IsForLane, isAllowed, effort));
            onward = [.. joins.Where(way => isOfUse(way) && LeftToTurn(way.Curves[^1].To) <= NearlyRound)];
            return onward is [] ? null : [];
        }
    }
}
