using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Execution;

/// <summary>How far along an order a robot is: on which move, and how many metres into it.</summary>
internal readonly record struct Track(RobotOrder Order, int Move, double Metres)
{
    /// <summary>Where the robot is after some more metres, and the radians by which the arcs on the way turn it.</summary>
    /// <remarks>It goes on beyond the released part, since an order to stop may come too late.</remarks>
    public (Track Track, double Bend) After(double metres)
    {
        if (Order.Manners.Count == 0)
            return (this, 0);
        var (move, done) = (Move, Metres);
        var bend = 0.0;
        while (metres > 0 && move + 1 < Order.Waypoints.Count && Order.MannerOf(move).Gear == Order.MannerOf(Move).Gear)
        {
            var turn = Order.MannerOf(move).Bend;
            var length = turn == 0 ? Order.MoveFrom(move).Length : Order.CurveOf(move).Length;
            var driven = Math.Clamp(length - done, 0, metres);
            bend += driven > 0 ? turn * driven / length : 0;
            metres -= driven;
            (move, done) = metres > 0 ? (move + 1, 0) : (move, done + driven);
        }
        return (new Track(Order, move, done), bend);
    }

    /// <summary>The curvature some metres on, or at the next stop if that is nearer.</summary>
    public double CurvatureAfter(double metres)
    {
        var move = Math.Min(Move, Order.Waypoints.Count - 2);
        var curve = Order.CurveOf(move);
        var beyond = Metres + metres - curve.Length;
        while (beyond > 0 && move + 2 < Order.Released && Order.MannerOf(move + 1).Gear == curve.Gear)
        {
            move++;
            curve = Order.CurveOf(move);
            beyond -= curve.Length;
        }
        return CurvatureOf(curve);
    }

    /// <summary>The radians, anticlockwise, by which a move turns the robot in each metre that it drives.</summary>
    public static double CurvatureOf(Curve curve) => Math.Sign(curve.Bend) / curve.Radius;
}
