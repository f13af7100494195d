using MaCbs.Fleet;

namespace MaCbs.Ros.Poses;

/// <summary>A localiser's last pose, carried on by odometry. AMCL alone speaks only after a quarter of a metre, and never at rest.</summary>
internal sealed class CarriedFix
{
    private const int OdometryKept = 256;
    private const double MostMetres = 2;
    private const double SameMoment = 0.2;

    // Twice as far as AMCL lets a robot go between two fixes.
    private const double UnreportedMetres = 0.5;
    private const double UnreportedRadians = 0.4;

    // Values, since a large fleet's would keep the garbage collector busy as objects.
    private readonly Queue<(Pose Pose, double Seconds)> trail = new();
    private Sighting? latest;
    private Sighting? fix;
    private bool isPaired;

    /// <summary>Where the odometry's frame is in the localiser's.</summary>
    public Pose? Correction { get; set; }

    public void AddOdometry(Sighting odometry)
    {
        latest = odometry;
        if (!odometry.Pose.IsFinite)
            return;
        if (trail.Count == OdometryKept)
            trail.Dequeue();
        trail.Enqueue((odometry.Pose, odometry.Moment.Seconds));
        Pair();
    }

    public void AddFix(Sighting seen)
    {
        (fix, isPaired) = (seen, false);
        Pair();
    }

    /// <summary>The fix, moved as the odometry has moved since. Null before the first.</summary>
    public Sighting? Carried()
    {
        if (fix is not { Pose.IsFinite: true } || latest is null || Correction is not { } correction)
            return fix;
        if (!latest.Pose.IsFinite)
            return latest;
        var pose = correction.Compose(latest.Pose);
        return fix with
        {
            Pose = pose,
            Moment = latest.Moment with { Number = Math.Max(fix.Moment.Number, latest.Moment.Number) },
            Fault = pose.Position.DistanceTo(fix.Pose.Position) > MostMetres ? $"the pose is stale: the robot has moved over {MostMetres} m since" : null,
        };
    }

    // A fix is of the scan's moment, and the robot has driven on since. Of odometry that fits equally well, the latest counts.
    private void Pair()
    {
        if (isPaired || fix is not { Pose.IsFinite: true } || latest is not { Pose.IsFinite: true } || latest.Moment.Seconds < fix.Moment.Seconds - SameMoment)
            return;

        // Odometry that is still on its way may fit better. AMCL is silent at rest, so an error would stay for good.
        isPaired = latest.Moment.Seconds >= fix.Moment.Seconds;
        double Gap((Pose Pose, double Seconds) odometry) => Math.Abs(odometry.Seconds - fix.Moment.Seconds);
        var nearest = trail.Reverse().MinBy(Gap);
        var then = OdometryAt(fix.Moment.Seconds) ?? nearest.Pose;

        // After a restart or a lost link no odometry of that moment is known. The old correction is then the better one, if it still fits.
        var fits = Correction?.Compose(latest.Pose) is { } pose
            && pose.Position.DistanceTo(fix.Pose.Position) <= UnreportedMetres && Math.Abs(Pose.Turn(pose.Yaw, fix.Pose.Yaw)) <= UnreportedRadians;
        if (Gap(nearest) <= SameMoment || !fits)
            Correction = fix.Pose.Compose(then.Inverse());
    }

    /// <summary>Between the odometry just before a moment and that just after. Null if either is missing.</summary>
    private Pose? OdometryAt(double seconds)
    {
        var newestFirst = trail.Reverse().ToList();
        var index = newestFirst.FindIndex(odometry => odometry.Seconds <= seconds);
        if (index < 1)
            return null;
        var (from, since) = newestFirst[index];
        var (to, until) = newestFirst[index - 1];
        var share = (seconds - since) / (until - since);
        var position = new Segment(from.Position, to.Position).At(share);
        return new Pose(position.X, position.Y, from.Yaw + (share * Pose.Turn(from.Yaw, to.Yaw)));
    }
}
