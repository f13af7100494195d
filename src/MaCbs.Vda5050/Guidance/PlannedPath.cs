using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;

namespace MaCbs.Vda5050.Guidance;

/// <summary>The drives of a plan from some waypoint on, as one line that is measured in metres from there.</summary>
internal sealed class PlannedPath
{
    private readonly List<(Curve Curve, double Speed)> drives = [];
    private readonly List<double> starts = [];

    public PlannedPath(RobotOrder plan, int first)
    {
        // A plan that only stands or turns still has a place.
        Add(Curve.Standing(plan.Waypoints[first].Pose), double.PositiveInfinity);
        for (var move = first; move + 1 < plan.Waypoints.Count; move++)
        {
            if (plan.MannerOf(move).Gear != Gear.Turn && plan[move] != plan[move + 1])
                Add(plan.CurveOf(move), plan.MannerOf(move).Speed);
            if (move + 1 < plan.Released)
                Released = Length;
        }
    }

    public double Length { get; private set; }

    /// <summary>The metres at which the released part ends.</summary>
    public double Released { get; }

    public Point PointAt(double metres)
    {
        var index = IndexAt(metres);
        var curve = drives[index].Curve;
        return curve.At(curve.Length == 0 ? 1 : Math.Clamp((metres - starts[index]) / curve.Length, 0, 1)).Position;
    }

    public Gear GearAt(double metres) => drives[IndexAt(metres)].Curve.Gear;

    /// <summary>The lowest speed limit of a stretch.</summary>
    public double SpeedBetween(double from, double to) =>
        Between(from, to).Select(index => drives[index].Speed).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>Where a stretch comes nearest to a point, and how many metres off it is there.</summary>
    public (double Metres, double Off) Nearest(Point point, double from, double to)
    {
        var feet = Between(from, to).Select(index =>
        {
            var curve = drives[index].Curve;
            return Math.Clamp(starts[index] + (Math.Clamp(curve.Along(point), 0, 1) * curve.Length), from, to);
        });
        return feet.Select(metres => (Metres: metres, Off: PointAt(metres).DistanceTo(point))).MinBy(foot => foot.Off);
    }

    /// <summary>Whether one of the plan's waypoints is within some metres of a place on the line.</summary>
    public bool HasWaypointAt(double metres, double within) =>
        Length - metres <= within || metres - starts[IndexAt(metres + within)] <= within;

    private void Add(Curve curve, double speed)
    {
        drives.Add((curve, speed));
        starts.Add(Length);
        Length += curve.Length;
    }

    private IEnumerable<int> Between(double from, double to) =>
        Enumerable.Range(IndexAt(from), Math.Max(0, IndexAt(to) + 1 - IndexAt(from)));

    private int IndexAt(double metres)
    {
        var found = starts.BinarySearch(metres);
        return Math.Max(0, found < 0 ? ~found - 1 : found);
    }
}
