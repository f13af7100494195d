using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Ros.Tests;

/// <summary>Orders with curves, and the types that drive them.</summary>
internal static class CurvedOrders
{
    public const double Left = Math.PI / 2;

    public static readonly RobotType Cart = new TypeSettings("cart")
    {
        Outline = new Outline([new(0.4, 0.2), new(-0.2, 0.2), new(-0.2, -0.2), new(0.4, -0.2)]),
        SafetyMargin = 0.15,
        MaxReverseSpeed = 0.3,
    }.With(new FleetOptions());

    public static readonly RobotType Forklift = Cart with { Name = "forklift", MinTurningRadius = 0.8 };

    /// <summary>A disc's left turn at (2, 0), with an arc of 0.4 m about (1.6, 0.4).</summary>
    public static RobotOrder Corner { get; } = Of(new(0, 0), new(2, 0, Left), new(2, 2, Left)) with
    {
        Roundings = [new(1, 0.4)],
    };

    /// <summary>The same for a footprint, whose turn is a move.</summary>
    public static RobotOrder CartsCorner { get; } = Of(new(0, 0), new(2, 0), new(2, 0, Left), new(2, 2, Left)) with
    {
        Type = Cart,
        Manners = [Manner.Plain, Manner.Plain with { Gear = Gear.Turn }, Manner.Plain],
        Roundings = [new(1, 0.4)],
    };

    /// <summary>
    /// A quarter of a circle ahead to a cusp at (2, 1), and a quarter in reverse, which turn the vehicle round.
    /// </summary>
    public static RobotOrder Cusp { get; } =
        Of(new(0, 0), new(1, 0), new(2, 1, Left), new(3, 0, Math.PI), new(2, 0, Math.PI)) with
        {
            Type = Forklift,
            Manners = [Manner.Plain, new(Gear.Forward, 0.4, Left), new(Gear.Reverse, 0.3, Left), Manner.Plain],
        };

    public static RobotOrder Of(params Pose[] poses) =>
        new("robot1", 1, 0, [.. poses.Select((pose, index) => new Waypoint(pose, index, index, []))], poses.Length);
}
