using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Execution;

/// <summary>Checks a route against the walls and the zones, whoever made it.</summary>
internal static class RouteCheck
{
    /// <summary>The first move, from a given one on, that is not allowed. A robot may leave a place that is too near a wall.</summary>
    public static int? FirstBarredMove(TimedRoute route, int from, Terrain terrain, IReadOnlySet<string> closed)
    {
        for (var move = from; move < route.Last; move++)
        {
            var way = route.Move(move);
            if (!Fits(route, move, terrain, mayLeave: move == from))
                return move;
            if ((terrain.Rules.ClosedTo(way, closed) ?? terrain.Rules.OneWayAgainst(route.MotionOf(move).Curve)) is not null)
                return move;
        }
        return null;
    }

    public static bool Fits(TimedRoute route, int move, Terrain terrain, bool mayLeave)
    {
        var curve = route.MotionOf(move).Curve;
        if (curve.From.Position != route[move].Position)
            return false;
        if (!terrain.Model.HasShape)
            return mayLeave ? terrain.Fit.Allows(curve) : terrain.Fit.Fits(curve);

        // An outline turns only by motions of its own, which reserve the space for that.
        var isAimed = Math.Abs(Pose.Turn(route[move].Heading, curve.From.Yaw)) <= 2 * terrain.Type.LeastCorner;
        var isDrivable = !terrain.Type.IsSteered || (curve.Gear != Gear.Turn && curve.Radius >= terrain.Type.MinTurningRadius);
        return isAimed && isDrivable && terrain.Fit.Allows(curve);
    }
}
