using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Floors;

/// <summary>Where a robot that is no disc can stand, drive and turn, by the walls alone.</summary>
/// <param name="outline">Its shape.</param>
/// <param name="margin">The metres that it must keep from the walls.</param>
/// <param name="turning">The floor of the disc in which it turns round.</param>
internal sealed class BodyFit(Outline outline, double margin, Floor turning)
{
    /// <summary>No single turn is of more radians, so that the shorter way between its ends is plain.</summary>
    public const double LongestTurn = 1.85;

    private readonly double needed = Math.Max(margin - Floor.Tolerance, Floor.Tolerance);

    public Floor Turning => turning;

    public bool CanTurnRound(Point point) => turning.Fits(new Segment(point));

    /// <summary>The poses of a turn on the spot by some radians, after the first and at most <see cref="LongestTurn"/> apart.</summary>
    public static IEnumerable<Pose> TurnInSteps(Pose start, double angle)
    {
        var count = (int)Math.Ceiling(Math.Abs(angle) / LongestTurn);
        return Enumerable.Range(1, count).Select(step => start with { Yaw = Pose.Turn(0, start.Yaw + (angle * step / count)) });
    }

    /// <summary>Metres from its outline to the nearest blocked cell, up to its margin.</summary>
    public double Clearance(Pose pose) => turning.Cells.Clearance(outline.At(pose), needed);

    public bool Fits(Pose pose) => CanTurnRound(pose.Position) || Clearance(pose) >= needed;

    /// <summary>Whether a straight drive or a single turn keeps the margin.</summary>
    public bool Fits(Pose from, Pose to) => turning.Fits(new Segment(from.Position, to.Position)) || Keeps(needed, from, to);

    /// <summary>Like <see cref="Fits(Pose, Pose)"/>, but a robot that starts within its margin need keep only half of what it has.</summary>
    public bool Allows(Pose from, Pose to)
    {
        if (Fits(from, to))
            return true;
        var clearance = Clearance(from);
        return clearance > Floor.Tolerance && clearance < needed && Keeps(clearance / 2, from, to);
    }

    /// <summary>The radians, signed, by which it can turn to a heading. Null if neither way round is clear.</summary>
    public double? TurnTo(Pose from, double heading)
    {
        var shorter = Pose.Turn(from.Yaw, heading);
        if (CanTurnRound(from.Position) || AllowsTurn(from, shorter))
            return shorter;
        var longer = shorter - Math.CopySign(Math.Tau, shorter);
        return Math.Abs(longer) <= 2 * LongestTurn && AllowsTurn(from, longer) ? longer : null;
    }

    private bool AllowsTurn(Pose from, double angle)
    {
        List<Pose> poses = [from, .. TurnInSteps(from, angle)];
        return poses.Zip(poses.Skip(1)).All(step => Allows(step.First, step.Second));
    }

    private bool Keeps(double metres, Pose from, Pose to) => outline.SweepInParts(from, to).All(part => turning.Cells.AreClearOf(part, metres));
}
