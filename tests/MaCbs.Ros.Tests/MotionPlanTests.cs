using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Markers;
using static MaCbs.Ros.Tests.CurvedOrders;
using MotionPlan = macbs_ros.msg.MotionPlan;

namespace MaCbs.Ros.Tests;

/// <summary>Curves in the messages that the planner sends.</summary>
public sealed class MotionPlanTests
{
    private static readonly RobotOrder Zigzag =
        Of(new(0, 0), new(2, 0, Left), new(2, 1), new(4, 1)) with { Roundings = [new(1, 0.5), new(2, 0.5)] };

    private static readonly RobotOrder[] Orders =
    [
        Corner, CartsCorner, Cusp, Zigzag,
        Corner.StoppingAt(new StoppingPoint(0, new Point(1.8, 0))),
        Corner.StoppingAt(new StoppingPoint(0, new Point(1, 0))),
        CartsCorner.StoppingAt(new StoppingPoint(1, new Point(2, 0), 0.5)),
        CartsCorner.StoppingAt(new StoppingPoint(2, new Point(2, 0.1))),
        Cusp.StoppingAt(new StoppingPoint(2, Cusp.CurveOf(2).At(0.3).Position)),
    ];

    private static readonly Dictionary<string, (RobotOrder Order, Action<MotionPlan> Damage)> Faults = new()
    {
        ["move 1 has the unknown gear 3"] = (Cusp, plan => plan.Moves[1].Gear = 3),
        ["move 1 has a bend of NaN"] = (Cusp, plan => plan.Moves[1].Bend = double.NaN),
        ["move 1 has a bend of 4"] = (Cusp, plan => plan.Moves[1].Bend = 4),
        ["move 1 has a bend, but stays on the spot"] = (CartsCorner, plan => plan.Moves[1].Bend = 1),
        ["move 0 turns on the spot"] = (Cusp, plan => plan.Moves[0].Gear = macbs_ros.msg.Move.TURN),
        ["move 1 has a radius of 1 m"] = (Cusp, plan => plan.Type.MinTurningRadius = 2),
        ["move 0 is longer than"] = (Corner, plan => plan.Plan.Waypoints[0].Pose.Position.X = -1e200),
        ["min_turning_radius is NaN"] = (Cusp, plan => plan.Type.MinTurningRadius = double.NaN),
        ["but no footprint"] = (Cusp, plan => plan.Type.Footprint = []),
        ["max_lateral_acceleration must be"] = (Cusp, plan => plan.Type.MaxLateralAcceleration = -1),
        ["its arrival is not finite"] = (Corner with { Arrival = new Pose(1, 1) }, plan => plan.Arrival.Position.X = double.NaN),
        ["whose route has no corners"] = (Cusp, plan => plan.Roundings = [new() { Waypoint = 1, Cut = 0.1 }]),
        ["waypoint 0 is not between two lines"] = (Corner, plan => plan.Roundings[0].Waypoint = 0),
        ["waypoint 2 is not between two lines"] = (Corner, plan => plan.Roundings[0].Waypoint = 2),
        ["in the same gear"] = (CartsCorner, plan => plan.Moves[2].Gear = macbs_ros.msg.Move.REVERSE),
        ["is at a corner of 0 rad"] = (Corner, plan => plan.Plan.Waypoints[2].Pose = new Pose(4, 0).ToMessage()),
        ["has a cut of NaN"] = (Corner, plan => plan.Roundings[0].Cut = double.NaN),
        ["a line of only 2 m"] = (Corner, plan => plan.Roundings[0].Cut = 2.1),
        ["comes after that at waypoint 2"] = (Zigzag, plan => plan.Roundings.Reverse()),
        ["overlaps that at waypoint 1"] = (Zigzag, plan => plan.Roundings[1].Cut = 0.6),
    };

    public static TheoryData<string> Causes => [.. Faults.Keys];

    [Fact]
    public void Curves_and_types_survive_the_wire_also_in_an_order_to_brake() => Assert.All(Orders, order =>
    {
        var heard =
            ((MotionPlan)Samples.Decode(typeof(MotionPlan), Samples.Encode(order.ToMotionPlan("map")))).ToOrder();

        Assert.Equal(order.Manners, heard.Manners);
        Assert.Equal(order.Roundings, heard.Roundings);
        Assert.Equal(order.Type?.MinTurningRadius, heard.Type?.MinTurningRadius);
        Assert.Equal(order.Type?.LateralAcceleration, heard.Type?.LateralAcceleration);
        Assert.Equal(order.Type?.RoundsCorners, heard.Type?.RoundsCorners);
    });

    [Theory, MemberData(nameof(Causes))]
    public void A_plan_that_no_robot_could_drive_is_refused_with_the_cause(string cause)
    {
        var plan = Faults[cause].Order.ToMotionPlan("map");
        Faults[cause].Damage(plan);

        Assert.Contains(cause, Assert.Throws<ArgumentException>(plan.ToOrder).Message);
    }

    [Fact]
    public void A_damaged_plan_is_refused_or_is_followed_with_finite_commands_and_paths()
    {
        double[] numbers =
            [0, 1e-12, 1e-7, 0.011, 0.4, 1, -1, 2, 3.1415, -3.14, 1e300, double.NaN, double.PositiveInfinity];
        var random = new Random(1);
        var followed = 0;
        for (var trial = 0; trial < 3000; trial++)
        {
            var plan = Pick(Orders).ToMotionPlan("map");
            for (var count = random.Next(1, 4); count > 0; count--)
                Damage(plan);
            if (Record.Exception(plan.ToOrder) is { } refusal)
            {
                Assert.IsType<ArgumentException>(refusal);
                continue;
            }
            Follow(plan.ToOrder());
            followed++;
        }
        Assert.InRange(followed, 300, 2700);

        T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

        void Damage(MotionPlan plan)
        {
            var move = plan.Moves is [] ? new() : Pick(plan.Moves);
            var rounding = plan.Roundings is [] ? new() : Pick(plan.Roundings);
            Pick<Action>(
            [
                () => move.Bend = Pick(numbers),
                () => move.Gear = (byte)random.Next(4),
                () => rounding.Cut = Pick(numbers),
                () => rounding.Waypoint = Pick<uint>([0, 1, 2, 3, 4, uint.MaxValue]),
                () => plan.Roundings.Add(new() { Waypoint = (uint)random.Next(5), Cut = Pick(numbers) }),
                () => plan.Plan.Released = (uint)random.Next(6),
                () => Pick(plan.Plan.Waypoints).Pose.Position.X = Pick(numbers),
                () => Pick(plan.Plan.Waypoints).Pose.Position.Y = Pick(numbers),
            ])();
        }
    }

    [Fact]
    public void Timed_plan_releases_a_rounded_corner_as_a_corner_and_nothing_to_a_steered_vehicle()
    {
        Assert.Equal(3u, Corner.ToTimedPlan("map").Released);
        Assert.Equal(2u, CartsCorner.ToTimedPlan("map").Released);
        Assert.Equal(1u, Cusp.ToTimedPlan("map").Released);
    }

    [Fact]
    public void Timed_path_follows_a_steered_vehicles_arcs()
    {
        var path = Cusp.ToPath("map").Poses;

        var onArc = path.Select(each => each.Pose.ToPose()).Where(pose => pose.X is > 1 and < 2).ToList();
        Assert.True(onArc.Count > 10);
        Assert.All(onArc, pose => Assert.Equal(1, pose.Position.DistanceTo(new Point(1, 1)), 1e-9));
        var times = path.ConvertAll(each => each.Header.Stamp.ToSeconds());
        Assert.Equal(times.Order(), times);
    }

    [Theory, InlineData(false, 1, 0), InlineData(true, 1, 0)]
    [InlineData(false, 1.88, 0.12), InlineData(true, 1.88, 0.12)]
    public void The_released_marker_goes_round_the_corner_from_the_robot_on(bool hasShape, double x, double y)
    {
        var points = Drawn(hasShape ? CartsCorner : Corner, new Pose(x, y), Layer.Released);

        Assert.Equal((new Point(x, y), new Point(2, 2)), (points[0], points[^1]));
        Assert.True(points.Length > 7);
        Assert.All(points[1..^1], point => Assert.Equal(0.4, point.DistanceTo(new Point(1.6, 0.4)), 1e-9));
        Assert.Equal(points.OrderBy(point => point.Y), points);
    }

    [Fact]
    public void The_route_marker_has_the_arcs_that_are_not_yet_released()
    {
        var points = Drawn(Cusp with { Released = 2 }, default, Layer.Routes);

        Assert.True(points.Length > 20);
        Assert.All(points[..^1], point => Assert.Equal(1, point.DistanceTo(new Point(point.X < 2 ? 1 : 3, 1)), 1e-9));
    }

    private static Point[] Drawn(RobotOrder order, Pose pose, Layer layer)
    {
        var report = new RobotReport("robot1", RobotState.Driving, "", [], null, pose);
        var view = new RobotView(report, order, 0, order.Type ?? RobotType.Of(new FleetOptions()));
        return new FleetFigures().Of([view], new Choice(null, null), new FleetOptions())
            .Single(figure => figure.Layer == layer).Points;
    }

    private static void Follow(RobotOrder order)
    {
        var follower = new Follower(new FleetOptions());
        var guide = new Guide(new FleetOptions());
        follower.Receive(order);
        guide.Receive(order);
        foreach (var pose in order.Waypoints.Select(waypoint => waypoint.Pose))
        {
            var (linear, angular) = follower.Steer(pose, 0.02);
            Assert.True(double.IsFinite(linear + angular));
            if (guide.See(pose, 0.02) != Standing.Underway)
                continue;
            Assert.True(guide.SpeedLimit(pose.Position) > 0);
            Assert.True(guide.PathFrom(pose.Position).TrueForAll(each => each.IsFinite));
        }
    }
}
