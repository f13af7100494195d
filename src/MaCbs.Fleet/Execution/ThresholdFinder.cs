using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Finds the doorways and lifts' shafts of one floor that a robot holds, or is about to need.</summary>
internal sealed class ThresholdFinder
{
    private const double BucketSize = 4;

    // A move is released this many seconds before the robot would have to brake for it, and a request takes its time.
    private const double SecondsAhead = 2.5;

    private readonly SpatialIndex<Threshold> index = new(BucketSize);
    private readonly List<Threshold> found = [];
    private readonly double slowestDoor;

    public ThresholdFinder(IReadOnlyList<Threshold> thresholds)
    {
        foreach (var threshold in thresholds)
            index.Add(threshold.Span, threshold);
        slowestDoor = thresholds.Select(threshold => threshold.Door?.Seconds ?? 0).DefaultIfEmpty().Max();
        IsEmpty = thresholds is [];
    }

    public bool IsEmpty { get; }

    public List<Threshold> TouchedBy(Motion motion) =>
        index.Around(motion.Way, motion.Envelope.Reach, found).FindAll(each => each.IsTouchedBy(motion.Envelope));

    /// <summary>Those that the space touches in which the robot may be.</summary>
    public IEnumerable<Threshold> HeldBy(TrackedRobot robot)
    {
        var space = Enumerable.Range(robot.Reached, robot.LastReleased - robot.Reached)
            .Select(robot.Route.MotionOf)
            .Append(robot.Route[robot.LastReleased].Motion.End);
        if (robot.OffRoutePose is { } pose)
            space = space.Append(robot.Terrain!.Standing(pose));
        return space.SelectMany(TouchedBy).Distinct();
    }

    /// <summary>The doors that must begin to open now, if the robot is not to brake for them.</summary>
    public IEnumerable<Door> DoorsAhead(TrackedRobot robot, double now)
    {
        if (robot is not { Hold: null, IsPinned: false, NeedsRoute: false })
            yield break;
        for (var move = robot.LastReleased; move < (robot.PlaceAhead ?? robot.Route.Last); move++)
        {
            var spare = robot.Route[move].Entry - now - SecondsAhead;
            if (spare > slowestDoor)
                yield break;
            var doors = TouchedBy(robot.Route.MotionOf(move)).Select(each => each.Door).OfType<Door>();
            foreach (var door in doors.Where(door => spare <= door.Seconds))
                yield return door;
        }
    }
}
