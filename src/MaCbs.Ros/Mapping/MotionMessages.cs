using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using Interfaces = macbs_ros.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>Orders with their curves and all that a site adds to them, to and from <c>MotionPlan</c>.</summary>
internal static class MotionMessages
{
    public static Interfaces.MotionPlan ToMotionPlan(this RobotOrder order, string frame, List<Interfaces.Waypoint>? waypoints = null) => new()
    {
        Plan = order.ToMessage(frame, waypoints),
        Moves = [.. order.Manners.Select(manner => new Interfaces.Move
        {
            Gear = (byte)manner.Gear,
            Bend = manner.Bend,
            MaxSpeed = double.IsFinite(manner.Speed) ? manner.Speed : 0,
        })],
        Roundings = [.. order.Roundings.Select(rounding => new Interfaces.Rounding
        {
            Waypoint = (uint)rounding.Waypoint,
            Cut = rounding.Cut,
        })],
        Floor = order.Floor,
        HasArrival = order.Arrival is not null,
        Arrival = order.Arrival.GetValueOrDefault().ToMessage(),
        Type = order.Type is { } type ? ToMessage(type) : new(),
    };

    /// <summary>What a robot that knows only <c>timed_plan</c> may be told.</summary>
    /// <remarks>
    /// Such a robot turns on the spot, which a steered vehicle has no room for, so that gets nothing.
    /// </remarks>
    public static Interfaces.TimedPlan ToTimedPlan(
        this RobotOrder order, string frame, List<Interfaces.Waypoint>? waypoints = null) =>
        (order with { Released = order.Type is { IsSteered: true } ? 1 : order.PlainlyReleased }).ToMessage(frame, waypoints);

    /// <exception cref="ArgumentException">No robot could follow the plan. The message says why.</exception>
    public static RobotOrder ToOrder(this Interfaces.MotionPlan plan)
    {
        var route = plan.Plan.ToOrder();
        var count = route.Waypoints.Count;
        if (plan.Moves.Count != 0 && plan.Moves.Count != count - 1)
            throw new ArgumentException($"a plan of {count} waypoints cannot have {plan.Moves.Count} moves");
        if (plan.HasArrival && !plan.Arrival.ToPose().IsFinite)
            throw new ArgumentException("its arrival is not finite");
        var order = route with
        {
            Manners = [.. plan.Moves.Select(ToManner)],
            Roundings = plan.Roundings.ConvertAll(each => new Rounding(int.CreateSaturating(each.Waypoint), each.Cut)),
            Floor = plan.Floor,
            Arrival = plan.HasArrival ? plan.Arrival.ToPose() : null,
            Type = plan.Type.Name == "" ? null : ToType(plan.Type),
        };
        return CurveCheck.FaultOf(order) is { } fault ? throw new ArgumentException(fault) : order;
    }

    private static Manner ToManner(Interfaces.Move move, int index)
    {
        if (move.Gear > Interfaces.Move.TURN)
            throw new ArgumentException($"move {index} has the unknown gear {move.Gear}; a newer follower may know it");
        if (!(move.MaxSpeed >= 0))
            throw new ArgumentException($"move {index} has a speed limit of {move.MaxSpeed}, and not 0 or more");
        return new Manner((Gear)move.Gear, move.MaxSpeed > 0 ? move.MaxSpeed : double.PositiveInfinity, move.Bend);
    }

    private static Interfaces.RobotType ToMessage(RobotType type) => new()
    {
        Name = type.Name,
        Footprint = [.. (type.Outline?.Corners ?? []).Select(corner => new geometry_msgs.msg.Point { X = corner.X, Y = corner.Y })],
        Radius = type.Radius,
        SafetyMargin = type.SafetyMargin,
        MaxSpeed = type.Motion.MaxSpeed,
        MaxReverseSpeed = type.MaxReverseSpeed,
        MaxAcceleration = type.Motion.MaxAcceleration,
        MaxTurnRate = type.Motion.MaxTurnRate,
        MaxLateralAcceleration = type.Motion.MaxLateralAcceleration ?? type.LateralAcceleration,
        MinTurningRadius = type.MinTurningRadius,
    };

    private static RobotType ToType(Interfaces.RobotType type)
    {
        var motion = new MotionLimits(type.MaxSpeed, type.MaxAcceleration, type.MaxTurnRate)
        {
            MaxLateralAcceleration = type.MaxLateralAcceleration,
        };
        if (new FleetOptions { RobotRadius = type.Radius, SafetyMargin = type.SafetyMargin, Motion = motion }.Fault is { } fault)
            throw new ArgumentException($"its type is not valid: {fault}");
        if (!type.Footprint.TrueForAll(corner => double.IsFinite(corner.X + corner.Y)))
            throw new ArgumentException("its type's footprint is not finite");
        if (type.MinTurningRadius is not (>= 0 and < double.PositiveInfinity))
            throw new ArgumentException(
                $"its type's min_turning_radius is {type.MinTurningRadius}, and not 0 m or more");
        if (type is { MinTurningRadius: > 0, Footprint: [] })
            throw new ArgumentException("its type has a min_turning_radius, but no footprint");
        return new RobotType(type.Name, type.Radius, type.SafetyMargin, motion)
        {
            Outline = type.Footprint is [] ? null : new Outline(type.Footprint.Select(corner => new Point(corner.X, corner.Y))),
            MaxReverseSpeed = type.MaxReverseSpeed,
            MinTurningRadius = type.MinTurningRadius,
        };
    }
}
