using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Formats.Layouts;

/// <summary>Reads what a LIF edge says to one vehicle type.</summary>
internal static class LifEdge
{
    /// <summary>Headings that differ by no more radians are the same, as 3.14 and π are.</summary>
    public const double SameHeading = 0.05;

    // A trajectory that changes its heading by more radians at one point has a corner there.
    private const double LeastCorner = 0.1;

    private static readonly string[] Rotations = ["NONE", "CCW", "CW", "BOTH"];

    private static readonly string[] Keys =
    [
        "vehicleTypeId", "vehicleOrientation", "orientationType", "rotationAllowed", "rotationAtStartNodeAllowed",
        "rotationAtEndNodeAllowed", "maxSpeed", "maxRotationSpeed", "minHeight", "maxHeight", "loadRestriction",
        "actions", "trajectory", "reentryAllowed",
    ];

    /// <summary>Null for an edge that its limits keep the type off.</summary>
    /// <param name="rules">One of its vehicleTypeEdgeProperties.</param>
    /// <param name="from">The index of its start node.</param>
    /// <param name="to">The index of its end node.</param>
    /// <param name="line">From the one to the other.</param>
    /// <param name="choice">What the site says of the type.</param>
    public static LayoutEdge? Read(JsonPart rules, int from, int to, Segment line, LayoutChoice choice)
    {
        rules.RefuseSlips(Keys);
        if (!LifLimits.Admit(rules, choice))
            return null;
        var trajectory = rules.Keys("trajectory") is { } curve ? LifTrajectory.Read(curve) : null;
        var way = trajectory is null ? LayoutEdge.Straight(line) : LifTrajectory.Fit(trajectory, line, rules);
        var edge = new LayoutEdge(rules.Id!, from, to, way)
        {
            Gear = GearOf(rules, way),
            MaxSpeed = SpeedOf(rules),
            RotationAtStart = RotationOf(rules, "rotationAtStartNodeAllowed"),
            RotationAtEnd = RotationOf(rules, "rotationAtEndNodeAllowed"),
            AllowsRotation = rules.Flag("rotationAllowed") ?? false,
            Trajectory = trajectory,
            Actions = LifActions.Required(rules, choice),
        };
        if (way is [] && (edge.RotationAtStart & edge.RotationAtEnd) != Rotation.Any)
        {
            throw rules.Fault(
                "has no length and limits rotation, and the planner takes two nodes at one point for one");
        }
        if (trajectory is not null && (choice.IsLineGuided || !edge.AllowsRotation) && CornerOf(way) is { } corner)
        {
            throw rules.Fault($"has a corner in its trajectory at ({corner.X:0.00}, {corner.Y:0.00}), "
                + "where the vehicle may not turn; put a node there");
        }
        return edge;
    }

    public static bool AreSame(double heading, double other) => Math.Abs(Pose.Turn(heading, other)) <= SameHeading;

    private static Point? CornerOf(IReadOnlyList<Curve> way) => way.Zip(way.Skip(1))
        .Where(pair => Math.Abs(Pose.Turn(pair.First.To.Yaw, pair.Second.From.Yaw)) > LeastCorner)
        .Select(pair => (Point?)pair.First.To.Position)
        .FirstOrDefault();

    private static double SpeedOf(JsonPart rules) => rules.Number("maxSpeed") switch
    {
        null => double.PositiveInfinity,
        >= 0.001 and var speed => speed,
        _ => throw rules.Required("maxSpeed").Mismatch("maxSpeed", "at least 0.001 m/s, or left out for no limit"),
    };

    private static Rotation RotationOf(JsonPart rules, string key) => rules.Choice(key, Rotations) switch
    {
        "NONE" => Rotation.None,
        "CCW" => Rotation.Anticlockwise,
        "CW" => Rotation.Clockwise,
        _ => Rotation.Any,
    };

    private static Gear? GearOf(JsonPart rules, IReadOnlyList<Curve> way)
    {
        var isGlobal = rules.Choice("orientationType", "GLOBAL", "TANGENTIAL") == "GLOBAL";
        if (rules.Number("vehicleOrientation") is not { } orientation || way is [])
            return null;
        if (Faces(0))
            return Gear.Forward;
        if (Faces(Math.PI))
            return Gear.Reverse;
        var kind = isGlobal ? "GLOBAL vehicleOrientation" : "vehicleOrientation";
        throw rules.Fault($"has a {kind} of {orientation:0.###} rad, which is sideways, "
            + "and robots drive only forwards and backwards");

        bool Faces(double offset) => isGlobal
            ? way.All(curve =>
                AreSame(orientation, curve.From.Yaw + offset) && AreSame(orientation, curve.To.Yaw + offset))
            : AreSame(orientation, offset);
    }
}
