using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;

namespace MaCbs.Vda5050.Tests;

public class TrajectoryTests
{
    internal const string Bend = """
        ######..
        ######..
        ######..
        ######..
        ........
        ........
        """;

    internal static readonly TypeSettings Steered = new("steered")
    {
        Outline = Sites.Box(0.45, 0.15, 0.2),
        MinTurningRadius = 0.5,
        MaxReverseSpeed = 0.3,
    };

    private static readonly Spec Rounder = new(new(1, 1), Reporting: Reporting.Always) { TakesTrajectories = true };

    public static TheoryData<string, bool> WaysOfReporting
    {
        get
        {
            TheoryData<string, bool> cases = [];
            foreach (var reporting in Enum.GetNames<Reporting>())
            {
                cases.Add(reporting, false);
                cases.Add(reporting, true);
            }
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(WaysOfReporting))]
    public void A_vehicle_that_keeps_its_corners_drives_as_if_none_were_rounded(string reporting, bool isTug)
    {
        var type = isTug ? Sites.Tug : Sites.Quick;
        var spec = new Spec(new(1, 1), Reporting: Enum.Parse<Reporting>(reporting), Type: type);
        var yard = RoundTheBend(spec);
        HashSet<Point> tips = [];

        yard.RunUntil(() => yard.ReportOf().State == RobotState.Arrived, eachFrame: () =>
        {
            Assert.False(yard.First.X > 1.1 && yard.ReportOf().State == RobotState.Held, yard.ReportOf().Reason);
            tips.UnionWith(yard.First.Plan?.Roundings.Select(rounding => yard.First.Plan[rounding.Waypoint]) ?? []);
        });

        var sharp = RoundTheBend(spec with { Type = type with { MaxLateralAcceleration = 0 } });
        sharp.Arrive();
        var bases = yard.Orders.SelectMany(order => order["nodes"].AsArray()).Where(node => (bool)node["released"]);
        Assert.NotEmpty(tips);
        Assert.All(tips, tip => Assert.Contains(bases, node => PointOf(node["nodePosition"]).DistanceTo(tip) < 0.001));
        Assert.Empty(yard.Arcs);
        Assert.DoesNotContain("cancelOrder", yard.InstantActions);
        Assert.InRange(yard.Time, 0, 1.1 * sharp.Time);
    }

    [Theory]
    [MemberData(nameof(WaysOfReporting))]
    public void A_vehicle_that_takes_trajectories_rounds_its_corners_and_is_sooner_there(string reporting, bool isTug)
    {
        var spec = Rounder with { Reporting = Enum.Parse<Reporting>(reporting), Type = isTug ? Sites.Tug : null };
        var yard = RoundTheBend(spec);
        var sharp = RoundTheBend(spec with { Trajectories = false });

        yard.Arrive();
        sharp.Arrive();

        Assert.NotEmpty(yard.Arcs);
        Assert.Empty(sharp.Arcs);
        CheckArcs(yard);
        Assert.DoesNotContain("cancelOrder", yard.InstantActions);
        Assert.True(yard.Time < sharp.Time, $"{yard.Time:0.0} s, and {sharp.Time:0.0} s with corners");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void A_vehicle_whose_next_line_is_not_released_is_sent_on_to_the_corner(int horizon)
    {
        var yard = RoundTheBend(Rounder with { Horizon = horizon });
        yard.RunUntil(() => yard.First.Plan is { } plan && EndsAtCorner(plan));
        var corner = yard.First.Plan[yard.First.Plan.Released - 1];
        yard.First.LosesPlans = true;

        yard.RunUntil(() => yard.First.Vehicle.Motion.Pose.Position.DistanceTo(corner) < 0.01, 10);

        yard.First.LosesPlans = false;
        yard.First.Driver.Receive(yard.First.Plan);
        yard.Arrive();

        static bool EndsAtCorner(RobotOrder plan) => plan is { Released: > 1, IsFullyReleased: false }
            && Math.Abs(plan.TurnFrom(plan.Released - 2)) > 0.3;
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_mishap_anywhere_in_a_corner_is_got_over(bool takesTrajectories, bool isTug)
    {
        var spec = Rounder with { TakesTrajectories = takesTrajectories, Type = isTug ? Sites.Tug : null };
        string[] mishaps = ["bridge", "planner", "vehicle", "goal", "brake", "pause"];
        foreach (var (mishap, seconds) in mishaps.SelectMany(each => new[] { (each, 0.1), (each, 0.6), (each, 1.4) }))
        {
            var yard = RoundTheBend(spec);
            yard.RunUntil(() => yard.First.Vehicle.Motion.Pose is { X: > 4, Yaw: > 0.4 });
            yard.Pass(seconds);

            Suffer(yard, mishap);

            yard.Arrive(60);
            Assert.Equal(RobotState.Arrived, yard.ReportOf().State);
            Assert.Empty(yard.First.Vehicle.Errors);
            Assert.True(mishap is "brake" or "bridge" || !yard.InstantActions.Contains("cancelOrder"), mishap);
            CheckArcs(yard);
        }
    }

    [Fact]
    public void A_vehicle_left_on_an_arc_that_takes_no_more_trajectories_follows_it_by_short_lines()
    {
        var yard = RoundTheBend(Rounder with { Type = Sites.Tug });
        yard.RunUntil(() => MiddleOfWideArc(yard) is { } middle
            && middle.DistanceTo(yard.First.Vehicle.Motion.Pose.Position) < 0.02);
        var yaw = yard.First.Vehicle.Motion.Pose.Yaw;
        var sent = yard.Arcs.Count();
        yard.First.Tamper = DrivingTests.OnFactsheet(sheet => Parameters(sheet).RemoveAt(Parameters(sheet).Count - 1));

        yard.RestartVehicle(yard.First, yard.First.Vehicle.Motion.Pose);
        yard.RestartBridge();

        var end = yard.Time + 3;
        yard.RunUntil(() => yard.Time > end, eachFrame: () =>
            Assert.True(yard.First.Vehicle.Motion.Pose.Yaw > yaw - 0.05));
        yard.Arrive();
        Assert.Equal(sent, yard.Arcs.Count());

        static Point? MiddleOfWideArc(Yard yard) => yard.First.Plan?.Roundings.Select(yard.First.Plan.CornerOf)
            .Where(corner => corner.DistanceToLines(corner.Arc.At(0.5).Position) > 0.06)
            .Select(corner => (Point?)corner.Arc.At(0.5).Position)
            .FirstOrDefault();
    }

    [Theory]
    [InlineData("2.0.0")]
    [InlineData("2.1.0")]
    [InlineData("3.0.0")]
    public void A_steered_vehicle_gets_arcs_forwards_and_backwards(string version)
    {
        var yard = ThreePointTurn(version);

        Assert.Equal([0, 3.141592], yard.Arcs.Select(edge => (double)edge["orientation"]).Distinct().Order());
        Assert.All(yard.Arcs, edge => Assert.Null(edge["rotationAllowed"]));
        Assert.DoesNotContain("cancelOrder", yard.InstantActions);
        CheckArcs(yard);
    }

    [Theory]
    [InlineData("unlisted", "its factsheet does not list order.edges.trajectory")]
    [InlineData("silent", "no factsheet has said that it takes them; if it does, set trajectories: true")]
    [InlineData("barred", "its site entry has trajectories: false")]
    [InlineData("limited", "its factsheet allows fewer than the 3 control points and 6 knots of an arc")]
    public void A_steered_vehicle_that_takes_no_trajectories_is_held(string kind, string cause)
    {
        var yard = RoundTheBend(Rounder with
        {
            Type = Steered,
            TakesTrajectories = kind != "unlisted",
            Trajectories = kind == "barred" ? false : null,
            Stack = kind == "silent" ? VehicleProfile.Vda5050Lib : VehicleProfile.Standard,
        });
        if (kind == "limited")
        {
            yard.First.Tamper = DrivingTests.OnFactsheet(sheet =>
                sheet["protocolLimits"]["maxArrayLens"]["trajectory.controlPoints"] = 2);
        }

        yard.Pass(10);

        var reason = $"its type has a min_turning_radius, so it needs trajectories, but {cause}";
        Assert.Equal((RobotState.Held, reason), (yard.ReportOf().State, yard.ReportOf().Reason));
        Assert.Empty(yard.Orders);
    }

    [Fact]
    public void A_steered_vehicle_is_asked_for_its_factsheet_until_that_comes()
    {
        var yard = RoundTheBend(Rounder with { Type = Steered });
        yard.First.Tamper = DrivingTests.OnFactsheet(sheet => sheet["protocolFeatures"] = "garbled");
        yard.Pass(2);
        Assert.Null(yard.First.Word.Fault);
        yard.Pass(8);
        Assert.Equal(RobotState.Held, yard.ReportOf().State);
        Assert.Empty(yard.Orders);

        yard.First.Tamper = null;

        yard.Arrive();
        Assert.NotEmpty(yard.Arcs);
    }

    [Fact]
    public void The_site_speaks_for_a_vehicle_with_no_factsheet_and_not_against_one()
    {
        var inOrbit = Rounder with { Version = "2.0.0", Stack = VehicleProfile.InOrbit, Trajectories = true };
        var silent = RoundTheBend(inOrbit);
        var denying = RoundTheBend(Rounder with { TakesTrajectories = false, Trajectories = true });

        silent.Arrive();
        denying.Pass(10);

        Assert.NotEmpty(silent.Arcs);
        Assert.Equal(
            "its site entry has trajectories: true, but its factsheet does not list order.edges.trajectory",
            denying.ReportOf().Reason);
    }

    [Fact]
    public void A_vehicle_that_requires_trajectories_gets_one_on_every_edge()
    {
        var yard = RoundTheBend(Rounder with { Type = Sites.Tug });
        yard.First.Tamper = DrivingTests.OnFactsheet(sheet => Parameters(sheet)[^1]["support"] = "REQUIRED");

        yard.Arrive();

        Assert.Equal([1, 2], yard.Edges.Select(edge => (int)edge["trajectory"]["degree"]).Distinct().Order());
    }

    [Fact]
    public void A_vehicle_that_takes_no_speed_limit_keeps_its_corners()
    {
        var yard = RoundTheBend(Rounder);
        yard.First.Tamper = DrivingTests.OnFactsheet(sheet => Parameters(sheet).Remove(
            Parameters(sheet).Single(each => (string)each["parameter"] == "order.edges.maxSpeed")));

        yard.Arrive();

        Assert.Empty(yard.Arcs);
    }

    /// <summary>The lane is too narrow for a U-turn.</summary>
    internal static Yard ThreePointTurn(string version)
    {
        var spec = Rounder with { Start = new(3, 1), Version = version, Type = Steered };
        var yard = new Yard("........\n........", [spec]);
        yard.Send(0, 2, 1, yaw: Math.PI);
        yard.Arrive();
        Assert.Equal(RobotState.Arrived, yard.ReportOf().State);
        return yard;
    }

    /// <summary>Each arc is circular, joins its nodes, and can be driven at its edge's speed.</summary>
    internal static void CheckArcs(Yard yard)
    {
        foreach (var (member, _, order) in yard.Traffic.Where(message => message.Topic == "order"))
        {
            var type = yard.Planner.Coordinator.Robots[member.Name].Model.Type;
            var nodes = order["nodes"].AsArray().Select(node => PointOf(node["nodePosition"])).ToList();
            var edges = order["edges"].AsArray().Index();
            foreach (var (index, edge) in edges.Where(each => each.Item["trajectory"] is not null))
            {
                var controls = edge["trajectory"]["controlPoints"].AsArray();
                var (from, middle, to) = (PointOf(controls[0]), PointOf(controls[1]), PointOf(controls[2]));
                Assert.Equal((nodes[index], nodes[index + 1]), (from, to));
                Assert.Equal("[0.0,0.0,0.0,1.0,1.0,1.0]", edge["trajectory"]["knotVector"].ToJsonString());
                var tangent = from.DistanceTo(middle);
                var weight = (double)controls[1]["weight"];
                Assert.Equal(tangent, to.DistanceTo(middle), 0.0005);
                Assert.Equal(from.DistanceTo(to) / 2, weight * tangent, 0.0005);

                // Rounded numbers give only so much of the radius.
                var radius = (tangent + 0.0005) / Math.Tan(Math.Acos(Math.Min(1, weight + 1e-6)));
                var speed = (double)(edge["maxSpeed"] ?? edge["maximumSpeed"]);
                Assert.True(radius >= type.MinTurningRadius, edge.ToJsonString());
                Assert.True(speed * speed / radius <= type.LateralAcceleration, edge.ToJsonString());
                Assert.True(speed / radius <= type.Motion.MaxTurnRate, edge.ToJsonString());
            }
        }
    }

    private static Point PointOf(JsonNode node) => new((double)node["x"], (double)node["y"]);

    private static JsonArray Parameters(JsonNode sheet) => sheet["protocolFeatures"]["optionalParameters"].AsArray();

    private static Yard RoundTheBend(Spec spec)
    {
        var yard = new Yard(Bend, [spec]);
        yard.Send(0, 7, 5, yaw: Math.PI / 2);
        return yard;
    }

    private static void Suffer(Yard yard, string mishap)
    {
        switch (mishap)
        {
            case "bridge":
                yard.RestartBridge();
                break;
            case "planner":
                yard.RestartPlanner();
                break;
            case "vehicle":
                yard.RestartVehicle(yard.First, yard.First.Vehicle.Motion.Pose);
                break;
            case "goal":
                yard.Send(0, 7, 4.6, yaw: Math.PI / 2);
                break;
            case "brake":
                yard.Planner.Coordinator.Brake("agv0", HazardCause.Obstacle);
                yard.Pass(1);
                break;
            default:
                yard.Planner.Jobs.Set(new RobotSwitches("agv0") { IsPaused = true });
                yard.Pass(3);
                yard.Planner.Jobs.Set(new RobotSwitches("agv0"));
                break;
        }
    }
}
