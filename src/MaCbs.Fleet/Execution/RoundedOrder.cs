using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Writes an order anew, with arcs in the place of its rounded corners.</summary>
/// <remarks>
/// Each point of an arc stands for a point of the two lines, at the same share of the way. So a released part that
/// ends inside a corner, as when a robot is told to brake, ends on the arc.
/// </remarks>
internal sealed class RoundedOrder
{
    private const double Slack = 1e-6;

    private readonly RobotOrder order;
    private readonly RobotType type;
    private readonly double[] stations;
    private readonly List<Waypoint> waypoints;
    private readonly List<Manner> manners;
    private int next = 1;
    private double station;
    private int released = 1;

    private RoundedOrder(RobotOrder order, RobotType type)
    {
        this.order = order;
        this.type = type;
        var most = order.Waypoints.Count + (2 * order.Roundings.Count);
        waypoints = new List<Waypoint>(most);
        manners = new List<Manner>(most);
        stations = new double[order.Waypoints.Count];
        for (var waypoint = 1; waypoint < stations.Length; waypoint++)
            stations[waypoint] = stations[waypoint - 1] + order.MoveFrom(waypoint - 1).Length;
        waypoints.Add(order.Waypoints[0]);
    }

    /// <summary>The order with all of its roundings driven. It has none left.</summary>
    public static RobotOrder Of(RobotOrder order, RobotType type)
    {
        if (order.Roundings.Count == 0)
            return order;
        var rounded = new RoundedOrder(order, type);
        foreach (var rounding in order.Roundings)
            rounded.Round(rounding);
        rounded.CopyUpTo(double.PositiveInfinity);
        return order with
        {
            Waypoints = rounded.waypoints,
            Manners = rounded.manners,
            Roundings = [],
            Released = rounded.released,
        };
    }

    private void Round(Rounding rounding)
    {
        var corner = order.CornerOf(rounding);
        var arc = corner.Arc;
        var tip = order.Waypoints[rounding.Waypoint];
        var start = stations[rounding.Waypoint] - corner.Cut;
        var end = stations[rounding.Waypoint] + corner.Cut;
        CopyUpTo(start + Slack);
        if (station < start - Slack)
            Add(tip with { Pose = arc.From, After = [] }, order.MannerOf(next - 1));
        var limit = Math.Min(order.MannerOf(rounding.Waypoint - 1).Speed, order.MannerOf(order.DriveFrom(rounding.Waypoint)).Speed);
        var speed = corner.Radius < type.RadiusAtTopSpeed - Slack ? Math.Min(limit, type.SpeedOnArc(corner.Radius)) : limit;
        var share = 0.0;
        for (; next + 1 < stations.Length && stations[next] < end - Slack; next++)
        {
            if (next + 1 != order.Released)
                continue;
            share = (stations[next] - start) / (end - start);
            Add(tip with { Pose = arc.At(share), After = [] }, new Manner(corner.Gear, speed, share * corner.Angle));
            released = waypoints.Count;
        }
        var rest = new Manner(corner.Gear, speed, (1 - share) * corner.Angle);
        if (stations[next] <= end + Slack)
            Copy(rest);
        else
            Add(tip with { Pose = arc.To, After = [] }, rest);
        station = end;
    }

    private void CopyUpTo(double end)
    {
        while (next < stations.Length && stations[next] <= end)
            Copy(order.MannerOf(next - 1));
    }

    private void Copy(Manner manner)
    {
        Add(order.Waypoints[next], manner);
        station = stations[next];
        next++;
        if (next == order.Released)
            released = waypoints.Count;
    }

    private void Add(Waypoint waypoint, Manner manner)
    {
        waypoints.Add(waypoint);
        manners.Add(manner);
    }
}
