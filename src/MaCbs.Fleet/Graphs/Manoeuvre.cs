using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Graphs;

/// <summary>
/// Hybrid A* (Dolgov et al. 2008) for a long body in a tight spot: short drives, to and fro, until one plain way
/// finishes it. That makes a three-point turn, or takes a bend in which there is no room to turn on the spot.
/// </summary>
/// <param name="terrain">The robot's.</param>
/// <param name="gears">Those that it may use.</param>
/// <param name="isAllowed">Judges a drive from a pose. A robot that is not steered first turns to it.</param>
/// <param name="effort">Counts the work.</param>
internal sealed class Manoeuvre(Terrain terrain, Gear[] gears, Func<Pose, Curve, bool> isAllowed, Effort effort)
{
    private const double Turn = Math.Tau / 32;
    private const double Greed = 2.5;

    // What a change of gear costs, in metres.
    private const double PriceOfCusp = 1;

    private static readonly double[] Bends = [0, Turn, -Turn];
    private static readonly double[] Turns = [0, Turn, -Turn, 4 * Turn, -4 * Turn];

    private readonly bool isSteered = terrain.Type.IsSteered;
    private readonly double stride = Turn * (terrain.Type.IsSteered ? terrain.Type.PlannedRadius : Math.Max(1.2, terrain.Type.Footprint));

    /// <summary>The poses after which it gives up.</summary>
    public int MostPoses { get; init; } = 2000;

    /// <summary>Null if none was found.</summary>
    /// <param name="start">Where it begins.</param>
    /// <param name="metresLeft">About what must still be driven from a pose.</param>
    /// <param name="finish">The way that ends the manoeuvre from a pose, or null.</param>
    public Curve[]? Find(Pose start, Func<Pose, double> metresLeft, Func<Pose, Curve[]?> finish)
    {
        HashSet<(long, long, long)> seen = [CellOf(start)];
        var open = new PriorityQueue<(Curve[] Way, double Metres), double>([(([], 0), 0)]);
        for (var poses = 0; poses < MostPoses && open.TryDequeue(out var visit, out _); poses++)
        {
            var pose = visit.Way is [.., var last] ? last.To : start;
            if (visit.Way is not [] && finish(pose) is { } rest)
                return [.. visit.Way, .. rest];
            foreach (var drive in DrivesFrom(pose))
            {
                effort.Spend(Effort.SightLine);
                if (seen.Contains(CellOf(drive.To)) || !isAllowed(pose, drive))
                    continue;
                seen.Add(CellOf(drive.To));
                var isCusp = visit.Way is [.., var before] && before.Gear != drive.Gear;
                var metres = visit.Metres + stride + Math.Abs(Pose.Turn(pose.Yaw, drive.From.Yaw)) + (isCusp ? PriceOfCusp : 0);
                open.Enqueue((Joined(visit.Way, drive), metres), metres + (Greed * metresLeft(drive.To)));
            }
        }
        return null;

        (long, long, long) CellOf(Pose pose)
        {
            var (x, y, yaw) = start.Inverse().Compose(pose);
            return ((long)Math.Round(1.5 * x / stride), (long)Math.Round(1.5 * y / stride), (long)Math.Round(yaw / Turn));
        }
    }

    private static Curve[] Joined(Curve[] way, Curve drive) =>
        way is [.. var before, { Bend: 0 } last] && (last.To.Yaw, last.Gear) == (drive.To.Yaw, drive.Gear)
            ? [.. before, last with { To = drive.To }]
            : [.. way, drive];

    private IEnumerable<Curve> DrivesFrom(Pose pose) => gears.SelectMany(gear => isSteered
        ? Bends.Select(bend => Curve.Ahead(pose, gear, stride, bend))
        : Turns.Select(turn => Curve.Ahead(turn == 0 ? pose : pose.Compose(new Pose(0, 0, turn)), gear, stride, 0)));
}
