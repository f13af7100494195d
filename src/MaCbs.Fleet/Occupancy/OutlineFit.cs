using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Occupancy;

/// <summary>Where a robot that is no disc can stand, drive and turn, by the walls alone.</summary>
/// <param name="outline">Its shape.</param>
/// <param name="margin">The metres that it must keep from the walls.</param>
/// <param name="turning">The free space of the disc in which it turns round.</param>
internal sealed class OutlineFit(Outline outline, double margin, FreeSpace turning) : BodyFit(turning)
{
    /// <summary>No single turn is of more radians, so that the shorter way between its ends is plain.</summary>
    public const double LongestTurn = 1.85;

    private const int MostTurnsKept = 16_381;

    private readonly double needed = Math.Max(margin - FreeSpace.Tolerance, FreeSpace.Tolerance);

    private RecentValues<(Pose From, double Heading), double?> TightTurns =>
        field ??= new(MostTurnsKept, turn => TightTurnTo(turn.From, turn.Heading));

    public override bool CanTurnRound(Point point) => Turning.Fits(new Segment(point));

    /// <summary>The poses of a turn on the spot by some radians, after the first and at most <see cref="LongestTurn"/> apart.</summary>
    public static IEnumerable<Pose> TurnInSteps(Pose start, double angle) => PosesOfTurn(start, angle).Skip(1);

    /// <summary>Like <see cref="TurnInSteps"/>, with the first.</summary>
    public static Pose[] PosesOfTurn(Pose start, double angle)
    {
        var count = (int)Math.Ceiling(Math.Abs(angle) / LongestTurn);
        var poses = new Pose[count + 1];
        poses[0] = start;
        for (var step = 1; step <= count; step++)
            poses[step] = start with { Yaw = Pose.Turn(0, start.Yaw + (angle * step / count)) };
        return poses;
    }

    /// <summary>Metres from its outline to the nearest blocked cell, up to its margin.</summary>
    public double Clearance(Pose pose) => Turning.Cells.Clearance(outline.At(pose), needed);

    public override bool Fits(Pose pose) => CanTurnRound(pose.Position) || Clearance(pose) >= needed;

    public override bool Fits(Curve curve) => FitsTurningDisc(curve) || Keeps(needed, curve);

    /// <summary>A robot that starts within its margin need keep only half of what it has.</summary>
    public override bool Allows(Curve curve)
    {
        if (Fits(curve))
            return true;
        var clearance = Clearance(curve.From);
        return clearance > FreeSpace.Tolerance && clearance < needed && Keeps(clearance / 2, curve);
    }

    public override double? TurnTo(Pose from, double heading) =>
        CanTurnRound(from.Position) ? Pose.Turn(from.Yaw, heading) : TightTurns.Of((from, heading));

    private double? TightTurnTo(Pose from, double heading)
    {
        var shorter = Pose.Turn(from.Yaw, heading);
        if (AllowsTurn(from, shorter))
            return shorter;
        var longer = shorter - Math.CopySign(Math.Tau, shorter);
        return Math.Abs(longer) <= 2 * LongestTurn && AllowsTurn(from, longer) ? longer : null;
    }

    private bool AllowsTurn(Pose from, double angle)
    {
        var poses = PosesOfTurn(from, angle);
        return poses.Zip(poses.Skip(1)).All(step => Allows(new Curve(step.First, step.Second, Gear.Turn)));
    }

    private bool Keeps(double metres, Curve curve) =>
        outline.SweepInParts(curve).All(part => Turning.Cells.AreClearOf(part, metres));
}
