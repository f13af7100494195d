using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>The last resort for a lone robot whose lanes do not lead to its place.</summary>
internal static class OffLanes
{
    private const int LeastPoses = 600;
    private const int PosesPerMetre = 20;

    // What a metre away from the disc's way counts for. It is more than 1, so that a wall between them misleads less.
    private const double Straying = 2;

    /// <summary>A way that the walls and the one-way zones allow, or null.</summary>
    public static Curve[]? WayOf(Pose start, Pose place, Terrain terrain, Effort effort)
    {
        if (terrain.Drawn is not null)
            return null;
        var approach = terrain.ApproachTo(place);
        var end = approach?.From ?? place;
        effort.Spend(terrain.Graph.Count * Effort.Lane);
        var (way, rejection) = Obstruction.WayOfDisc("", start, end, terrain);
        if (rejection is not null || (approach is { } line && !terrain.CanDrive(line)))
            return null;
        if (terrain.Model.HasShape)
            return Threaded(start, place, way, terrain, effort);
        Curve[] lines = [.. way.Segments().Where(side => side.Length > 0).Select(side => Curve.Line(side, Gear.Forward))];
        var isLawful = lines is not [] && Array.TrueForAll(lines, each => terrain.Rules.OneWayAgainst(each) is null);
        return !isLawful ? null : approach is { } last ? [.. lines, last] : lines;
    }

    /// <summary>Follows the way of a disc with a body that is longer.</summary>
    private static Curve[]? Threaded(Pose start, Pose place, List<Point> way, Terrain terrain, Effort effort)
    {
        var connectors = terrain.Graph.Connectors;
        var maker = new StepMaker(terrain.Graph, ZoneRules.NoZones, zone => new Slot(zone.Name, 0))
        {
            Cabin = terrain.Rules.CabinAt(place.Position),
        };
        Segment[] sides = [.. way.Segments().DefaultIfEmpty(new Segment(start.Position))];
        double[] beyond = [.. sides.Select((_, index) => sides.Skip(index + 1).Sum(side => side.Length))];
        var manoeuvre = new Manoeuvre(terrain, [.. terrain.Gears], (pose, drive) => connectors.Allows(pose, drive, effort), effort)
        {
            MostPoses = LeastPoses + (int)(PosesPerMetre * (beyond[0] + sides[0].Length)),
        };
        return manoeuvre.Find(start, pose => sides.Index().Min(side => MetresBy(side.Index, pose.Position)), Finish);

        double MetresBy(int side, Point point) =>
            (Straying * sides[side].DistanceTo(point)) + sides[side].Nearest(point).DistanceTo(sides[side].To) + beyond[side];

        Curve[]? Finish(Pose pose) => terrain.FreeSpace.Fits(new Segment(pose.Position, way[^1]))
            ? connectors.Direct(pose, place, effort, mayShunt: false).Find(rest => maker.ToPlace(rest, place) is not null)
            : null;
    }
}
