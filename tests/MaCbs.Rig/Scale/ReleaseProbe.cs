using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;

namespace MaCbs.Rig.Scale;

/// <summary>Times one robot's releases from its own side.</summary>
/// <remarks>
/// A pose allows a release when it is the first to leave less of the released part than the planner keeps ahead, and
/// the order has the robot wait for nobody there. A wait that the order did not show counts as delay.
/// </remarks>
/// <param name="delays">Gets the seconds of each.</param>
internal sealed class ReleaseProbe(RobotType type, List<double> delays)
{
    private RobotOrder? order;
    private int reached;
    private bool wasShort = true;
    private long? allowedAt;

    /// <summary>Raised when an order releases more than the one before.</summary>
    public event Action? Released;

    public void Receive(RobotOrder next)
    {
        var isSameRoute = next.KeepsProgressOf(order, reached);
        var hasGrown = isSameRoute && next.Released > order!.Released;
        order = next;
        if (hasGrown)
            Released?.Invoke();
        if (isSameRoute)
            return;
        reached = 0;
        allowedAt = null;
        wasShort = true;
    }

    /// <summary>Takes a pose that the robot sends now.</summary>
    public void See(Pose pose)
    {
        if (order is null)
            return;
        reached = order.Progress(reached, pose, type.Tolerance);
        var isShort = MetresLeft(pose.Position) < ReleaseRule.MetresAhead(type.Motion);
        var isFree = !order.IsFullyReleased && order.Waypoints[order.Released - 1].After is [];
        if (isShort && !wasShort && isFree)
            allowedAt ??= Stopwatch.GetTimestamp();
        wasShort = isShort;
    }

    /// <summary>The robot itself now has leave to drive farther.</summary>
    public void NoteLeave()
    {
        if (allowedAt is { } then)
            delays.Add(Stopwatch.GetElapsedTime(then).TotalSeconds);
        allowedAt = null;
    }

    private double MetresLeft(Point from)
    {
        var metres = 0.0;
        for (var waypoint = reached + 1; waypoint < order!.Released; waypoint++)
        {
            metres += from.DistanceTo(order[waypoint]);
            from = order[waypoint];
        }
        return metres;
    }
}
