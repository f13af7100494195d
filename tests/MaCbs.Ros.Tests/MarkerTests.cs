using geometry_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Markers;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using visualization_msgs.msg;
using static MaCbs.Ros.Tests.TwoRooms;
using Point = MaCbs.Fleet.Point;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Tests;

public class MarkerTests : NodeTest
{
    // The clock runs on while another thread draws, however long that takes.
    private static readonly string[] Patient = ["-p", "pose_timeout:=1000", "-p", "stall_timeout:=1000"];

    public MarkerTests() => Start(null, Patient);

    private List<MarkerArray> Messages => ros.Sent<MarkerArray>("~/markers");

    [Fact]
    public void A_route_is_shown_with_its_released_part_until_it_ends()
    {
        Drive();
        SpinUntil(() => Shown("released") is [_]);

        var order = Plan("robot1").ToOrder();
        Assert.Equal([West.Position, order[order.Released - 1]], Ends(Shown("released")[0]));
        Assert.Equal([order[order.Released - 1], East.Position], Ends(Assert.Single(Shown("routes"))));
        Assert.Equal(East.Yaw, Assert.Single(Shown("goals")).Pose.ToPose().Yaw, 6);
        Assert.Equal(West, Assert.Single(Shown("footprints")).Pose.ToPose());
        Assert.Equal(0.5, Shown("footprints")[0].Scale.X);
        Assert.Equal("robot1", Assert.Single(Shown("names")).Text);

        Arrive();
        SpinUntil(() => Shown("goals") is []);
        Assert.Equal(["footprints", "headings", "names", "roadmap"], View(Messages).Select(marker => marker.Ns).Order());
    }

    [Fact]
    public void A_robot_that_leaves_takes_its_markers_and_its_pick_along()
    {
        StandBoth();
        var colour = Shown("footprints")[1].Color;
        Pick(West);
        SpinUntil(() => Shown("picked") is [_]);

        _ = ros.Call<LeaveFleet_Request, LeaveFleet_Response>("~/leave", new() { Robots = ["robot1"] });
        SpinUntil(() => Shown("names") is [{ Text: "robot2" }]);

        Assert.Empty(Shown("picked"));
        Assert.Equivalent(colour, Assert.Single(Shown("footprints")).Color);
    }

    [Fact]
    public void An_arrow_points_from_a_robot_to_the_one_that_it_waits_for()
    {
        StandBoth();
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        ros.Send("robot2/fleet_goal", Goal(West), Qos.Default);
        SpinUntil(() => ros.Sent<TimedPlan>("robot1/timed_plan") is [.., { Waypoints.Count: > 1 }] && ros.Sent<TimedPlan>("robot2/timed_plan") is [_, ..]);
        var (late, early) = Plan("robot1").Waypoints.Any(waypoint => waypoint.After.Count > 0) ? ("robot1", "robot2") : ("robot2", "robot1");
        SpinUntil(() =>
        {
            var order = Plan(late).ToOrder();
            ros.Send($"{late}/odom", Odometry(order.Waypoints[order.Released - 1].Pose), Qos.SensorData);
            return Shown("waits") is [_] && Robot(late).WaitingFor is [_];
        });

        var shaft = Shown("waits")[0].Points;
        Assert.Equal(0.25, At(shaft[0]).DistanceTo(Robot(late).Pose.ToPose().Position), 0.02);
        Assert.Equal(0.25, At(shaft[1]).DistanceTo(Robot(early).Pose.ToPose().Position), 0.02);
    }

    [Fact]
    public void The_goal_tool_sends_the_robot_that_was_picked_and_no_other()
    {
        StandBoth();
        ros.Send("~/picked_goal", Goal(new Pose(2, 1)), Qos.Default);
        SpinUntil(() => Shown("hint") is [_] && Status.Reason.Contains("pick a robot first"));

        Pick(new Pose(4, 2));
        ros.Send("~/picked_goal", Goal(new Pose(4.5, 1)), Qos.Default);
        SpinUntil(() => Robot("robot2").HasGoal && Shown("picked") is [_]);

        Assert.Equal(new Pose(4.5, 1), Robot("robot2").Goal.ToPose());
        Assert.Equal(East.Position, Shown("picked")[0].Pose.ToPose().Position);
        Assert.False(Robot("robot1").HasGoal);
        Assert.Empty(Shown("hint"));
        Assert.Equal("", Status.Reason);
    }

    [Fact]
    public void The_only_robot_needs_no_picking()
    {
        ros.Send("~/picked_goal", Goal(East), Qos.Default);
        SpinUntil(() => Robot("robot1").HasGoal);

        Assert.Equal(East.Position, Robot("robot1").Goal.ToPose().Position);
    }

    [Theory]
    [InlineData(double.NaN, "map", "is not finite")]
    [InlineData(1, "moon", "TF does not join the two")]
    public void A_bad_pick_leaves_no_robot_picked(double x, string frame, string reason)
    {
        StandBoth();
        Pick(West);
        SpinUntil(() => Shown("picked") is [_]);

        Pick(new Pose(x, 1), frame);
        SpinUntil(() => Shown("picked") is [] && Status.Reason != "");

        Assert.Contains(reason, Status.Reason);
    }

    [Fact]
    public void A_viewer_that_blocks_the_markers_holds_up_no_release()
    {
        using ManualResetEventSlim blocked = new(), freed = new();
        ros.Published += message =>
        {
            if (message is not MarkerArray)
                return;
            blocked.Set();
            freed.Wait(TimeSpan.FromSeconds(30));
        };
        Drive();
        SpinUntil(() => blocked.IsSet);
        Arrive();

        Assert.Empty(Messages);
        freed.Set();
        SpinUntil(() => Shown("footprints") is [var body] && body.Pose.ToPose().Position == East.Position);
    }

    [Fact]
    public void The_messages_that_are_latched_hold_the_whole_picture_and_mend_any_older_one()
    {
        var (random, board, messages) = (new Random(1), new MarkerBoard(), new List<MarkerArray>());
        var places = new Dictionary<int, int>();
        for (var tick = 0; tick < 300; tick++)
        {
            if (random.Next(3) == 0)
                places.Remove(random.Next(60));
            else
                places[random.Next(60)] = tick;
            messages.Add(new() { Markers = board.Show(places.Select(each => Figure.Disc(Layer.Goals, each.Key, default, 1, new Point(each.Value, 0))), "map") });

            var latched = messages.TakeLast(PlannerEndpoints.Markers.Qos.Depth);
            Assert.All([messages, latched, messages.Take(tick / 2).Concat(latched)], heard =>
                Assert.Equal(places, View(heard).ToDictionary(marker => marker.Id, marker => (int)marker.Pose.Position.X)));
            Assert.Distinct(messages[^1].Markers.Select(marker => (marker.Ns, marker.Id)));
        }
    }

    [Fact]
    public void What_has_not_changed_is_built_once_and_sent_once_in_a_round()
    {
        var board = new MarkerBoard();
        List<Marker> Show() => board.Show([Figure.Path(Layer.Routes, 0, default, 1, [new Point(1, 2), new Point(3, 4)])], "map");
        var first = Show();

        Assert.Equal([Marker.DELETEALL, Marker.ADD], first.Select(marker => marker.Action));
        var repeated = Enumerable.Range(0, PlannerEndpoints.MarkerTurns).SelectMany(_ => Show());
        Assert.Same(first[1], Assert.Single(repeated));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void The_roadmap_is_drawn_exactly_in_fewer_lines_than_it_has_edges(double yaw)
    {
        var cells = Enumerable.Range(0, 40 * 40).Select(cell => (sbyte)(cell % 97 == 0 ? 100 : 0)).ToArray();
        var planner = new FleetPlanner(new OccupancyMap(40, 40, 0.5, new Pose(3, -2, yaw), cells), new FleetOptions());
        var edges = planner.Roadmap.Edges.Select(edge => planner.Roadmap.Between(edge.A.Index, edge.B.Index)).ToList();

        var lines = RoadmapFigures.Of(planner).SelectMany(figure => figure.Points.Chunk(2)).Select(ends => new Segment(ends[0], ends[1])).ToList();

        Assert.All(edges, edge => Assert.Contains(lines, line => line.DistanceTo(edge.From) + line.DistanceTo(edge.To) < 1e-3));
        Assert.Equal(edges.Sum(edge => edge.Length), lines.Sum(line => line.Length), 1e-3);
        Assert.InRange(lines.Count, 1, edges.Count / 3);
    }

    /// <summary>What RViz would show after these messages.</summary>
    private static List<Marker> View(IEnumerable<MarkerArray> messages) => [.. messages.SelectMany(message => message.Markers)
        .Reverse().TakeWhile(marker => marker.Action != Marker.DELETEALL).DistinctBy(marker => (marker.Ns, marker.Id))
        .Where(marker => marker.Action == Marker.ADD).OrderBy(marker => marker.Id)];

    private static Point At(geometry_msgs.msg.Point point) => new(point.X, point.Y);

    private static Point[] Ends(Marker line) => [At(line.Points[0]), At(line.Points[^1])];

    private List<Marker> Shown(string layer) => View(Messages).FindAll(marker => marker.Ns == layer);

    private void Pick(Pose place, string frame = "map") =>
        ros.Send("~/pick", new PointStamped { Header = { FrameId = frame }, Point = { X = place.X, Y = place.Y } }, Qos.Default);

    private void StandBoth()
    {
        Start(null, ["-p", "robots:=[robot1, robot2]", .. Patient]);
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
        ros.Send("robot2/odom", Odometry(East), Qos.SensorData);
        SpinUntil(() => Shown("footprints").Count == 2);
    }
}
