using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Motions;

/// <summary>
/// A turn of a line-guided vehicle, whose order cannot say which way round. It takes the shorter way, and half a turn
/// may go either way, so that needs the whole circle.
/// </summary>
internal static class OwnTurn
{
    // Radians. A turn of more is made in two steps, so only the steps of half a turn are longer.
    private const double LongestPlainStep = 1.48;

    public static bool IsClear(Pose start, double angle, BodyFit fit) =>
        Math.Abs(angle) <= 2 * LongestPlainStep || fit.CanTurnRound(start.Position);

    /// <summary>The poses of a turn by some radians, after the first.</summary>
    public static IEnumerable<Pose> Steps(Pose start, double angle)
    {
        double[] shares = Math.Abs(angle) > LongestPlainStep ? [0.5, 1] : [1];
        return shares.Select(share => start with { Yaw = Pose.Turn(0, start.Yaw + (angle * share)) });
    }

    /// <summary>Whether a move is a step of half a turn.</summary>
    public static bool MayGoEitherWay(in Curve move) =>
        move.Gear == Gear.Turn && Math.Abs(move.Angle) > LongestPlainStep;
}
