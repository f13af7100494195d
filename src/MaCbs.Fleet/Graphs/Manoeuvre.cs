using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Graphs;

/// <summary>
/// Hybrid A* (Dolgov et al. 2008) for a steered vehicle in a tight spot: short lines and arcs, to and fro, until one
/// plain way finishes it. That makes a three-point turn.
/// </summary>
/// <param name="terrain">The vehicle's.</param>
/// <param name="gears">Those that it may use.</param>
/// <param name="isAllowed">Judges a drive.</param>
/// <param name="effort">Counts the work.</param>
internal sealed class Manoeuvre(Terrain terrain, Gear[] gears, Predicate<Curve[]> isAllowed, Effort effort)
{
    private const int MostPoses = 1500;
    private const int Headings = 32;
    private const double Greed = 1.5;

    // What a change of gear costs, in metres.
    private const double PriceOfCusp = 1;

    /// <summary>Null if none was found.</summary>
    /// <param name="start">Where it begins.</param>
    /// <param name="metresLeft">About what must still be driven from a pose.</param>
    /// <param name="finish">The way that ends the manoeuvre from a pose, or null.</param>
    public Curve[]? Find(Pose start, Func<Pose, double> metresLeft, Func<Pose, Curve[]?> finish)
    {
        var radius = terrain.Type.PlannedRadius;
        var turn = Math.Tau / Headings;
        var stride = radius * turn;
        HashSet<(long, long, long)> seen = [CellOf(start)];
        var open = new PriorityQueue<(Curve[] Way, double Metres), double>([(([], 0), 0)]);
        for (var poses = 0; poses < MostPoses && open.TryDequeue(out var visit, out _); poses++)
        {
            var pose = visit.Way is [.., var last] ? last.To : start;
            if (visit.Way is not [] && finish(pose) is { } rest)
                return [.. visit.Way, .. rest];
            foreach (var (gear, bend) in gears.SelectMany(_ => new[] { 0, turn, -turn }, ValueTuple.Create))
            {
                var drive = Curve.Ahead(pose, gear, stride, bend);
                effort.Spend(Effort.SightLine);
                if (seen.Contains(CellOf(drive.To)) || !isAllowed([drive]))
                    continue;
                seen.Add(CellOf(drive.To));
                var metres = visit.Metres + stride + (visit.Way is [.., var before] && before.Gear != gear ? PriceOfCusp : 0);
                open.Enqueue(([.. visit.Way, drive], metres), metres + (Greed * metresLeft(drive.To)));
            }
        }
        return null;

        (long, long, long) CellOf(Pose pose)
        {
            var (x, y, yaw) = Bends.InFrameOf(start, pose, Gear.Forward);
            return ((long)Math.Round(x / stride), (long)Math.Round(2 * y / stride), (long)Math.Round(yaw / turn));
        }
    }
}
