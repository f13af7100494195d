using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Execution;

/// <summary>Keeps the curves of the few moves that a follower asks for at every command.</summary>
internal sealed class OrderCurves
{
    private const int Kept = 8;
    private const int NoMove = -1;

    private readonly (int Move, Curve Curve)[] known = new (int, Curve)[Kept];
    private RobotOrder? knownOrder;

    /// <inheritdoc cref="RobotOrder.CurveOf"/>
    public Curve Of(RobotOrder order, int move)
    {
        if (!ReferenceEquals(order, knownOrder))
        {
            Array.Fill(known, (NoMove, default));
            knownOrder = order;
        }
        ref var entry = ref known[move % Kept];
        if (entry.Move != move)
            entry = (move, order.CurveOf(move));
        return entry.Curve;
    }
}
