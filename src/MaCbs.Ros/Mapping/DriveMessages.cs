using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using Interfaces = macbs_ros.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>Orders with all that a site adds to them, to and from <c>DrivePlan</c>.</summary>
internal static class DriveMessages
{
    public static Interfaces.DrivePlan ToDrivePlan(this RobotOrder order, string frame) => new()
    {
        Plan = order.ToMessage(frame),
        Moves = [.. order.Manners.Select(manner => new Interfaces.Move
        {
            Gear = (byte)manner.Gear,
            MaxSpeed = double.IsFinite(manner.Speed) ? manner.Speed : 0,
        })],
        Type = order.Type is { } type ? ToMessage(type) : new(),
    };

    /// <summary>What a robot that knows only <c>timed_plan</c> may be told.</summary>
    public static RobotOrder AsPlain(this RobotOrder order) => order.Manners is [] ? order : order with { Released = order.PlainlyReleased };

    /// <exception cref="ArgumentException">No robot could follow the plan. The message says why.</exception>
    public static RobotOrder ToOrder(this Interfaces.DrivePlan plan)
    {
        var order = plan.Plan.ToOrder();
        if (plan.Moves.Count != 0 && plan.Moves.Count != order.Waypoints.Count - 1)
            throw new ArgumentException($"a plan of {order.Waypoints.Count} waypoints cannot have {plan.Moves.Count} moves");
        if (plan.Moves.Exists(move => move.Gear > Interfaces.Move.TURN || !(move.MaxSpeed >= 0)))
            throw new ArgumentException("a move has an unknown gear, or a speed limit below 0");
        return order with
        {
            Manners = plan.Moves.ConvertAll(move => new Manner((Gear)move.Gear, move.MaxSpeed > 0 ? move.MaxSpeed : double.PositiveInfinity)),
            Type = plan.Type.Name == "" ? null : ToType(plan.Type),
        };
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
    };

    private static RobotType ToType(Interfaces.RobotType type)
    {
        var motion = new MotionLimits(type.MaxSpeed, type.MaxAcceleration, type.MaxTurnRate);
        if (new FleetOptions { RobotRadius = type.Radius, SafetyMargin = type.SafetyMargin, Motion = motion }.Fault is { } fault)
            throw new ArgumentException($"its type is not valid: {fault}");
        if (!type.Footprint.TrueForAll(corner => double.IsFinite(corner.X + corner.Y)))
            throw new ArgumentException("its type's footprint is not finite");
        return new RobotType(type.Name, type.Radius, type.SafetyMargin, motion)
        {
            Outline = type.Footprint is [] ? null : new Outline(type.Footprint.Select(corner => new Point(corner.X, corner.Y))),
            MaxReverseSpeed = type.MaxReverseSpeed,
        };
    }
}
