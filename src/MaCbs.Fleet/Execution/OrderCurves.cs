using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Execution;

/// <summary>Keeps the curves of the few moves that a follower asks for at every command.</summary>
internal sealed class OrderCurves
{
    private const int Kept = 8;

    private readonly (RobotOrder? Order, int Move, Curve Curve)[] known = new (RobotOrder?, int, Curve)[Kept];

    /// <inheritdoc cref="RobotOrder.CurveOf"/>
    public Curve Of(RobotOrder order, int move)
    {
        ref var entry = ref known[move % Kept];
        if (!ReferenceEquals(entry.Order, order) || entry.Move != move)
            entry = (order, move, order.CurveOf(move));
        return entry.Curve;
    }
}
