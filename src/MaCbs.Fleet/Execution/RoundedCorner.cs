using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>A corner of a released part that its robot may round. It lasts until the robot is seen past the arc.</summary>
/// <param name="Waypoint">Where the line before it ends.</param>
/// <param name="Onward">The waypoint where the line after it begins. An outline's turns lie between the two.</param>
/// <param name="Corner">With the widest arc that is allowed.</param>
/// <param name="Space">What the arc takes. None if the two lines hold it all.</param>
internal sealed record RoundedCorner(int Waypoint, int Onward, Corner Corner, Motion[] Space)
{
    public static Motion[] SpaceOf(Corner corner, RobotType type) =>
        Array.ConvertAll(corner.Arc.Pieces(Segment.LongestMove), piece => new Motion(piece, type));
}
