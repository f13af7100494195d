using System.Globalization;
using MaCbs.Fleet;

namespace MaCbs.Vda5050.Protocol;

/// <summary>
/// A node's id is its pose in digits, so <c>lastNodeId</c> places a vehicle that reports no position, also for a bridge that has just started.
/// Seven digits each give x and y in millimetres from -5 km, and three the heading in degrees.
/// </summary>
internal static class NodeIds
{
    public const int Length = 17;

    private const double Reach = 5000;

    /// <summary>Null for a pose that is too far from the origin.</summary>
    public static string? Of(Pose pose)
    {
        if (Math.Max(Math.Abs(pose.X), Math.Abs(pose.Y)) > Reach - 1)
            return null;
        var degrees = ((int)Math.Round(double.RadiansToDegrees(Pose.Turn(0, pose.Yaw))) + 360) % 360;
        return string.Create(CultureInfo.InvariantCulture, $"{(pose.X + Reach) * 1000:0000000}{(pose.Y + Reach) * 1000:0000000}{degrees:000}");
    }

    /// <summary>Null for an id that is not ours.</summary>
    public static Pose? PoseOf(string id)
    {
        if (id.Length != Length || !id.All(char.IsAsciiDigit))
            return null;
        return new Pose((Number(..7) / 1000) - Reach, (Number(7..14) / 1000) - Reach, Pose.Turn(0, double.DegreesToRadians(Number(14..))));

        double Number(Range digits) => double.Parse(id[digits], CultureInfo.InvariantCulture);
    }
}
