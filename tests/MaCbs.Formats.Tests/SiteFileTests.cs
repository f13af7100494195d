using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Sites;

namespace MaCbs.Formats.Tests;

public sealed class SiteFileTests : Scratch
{
    private const string Square = "polygon: [[0, 0], [2, 0], [2, 2], [0, 2]]";
    private const string Ackermann = "FollowPath: {plugin: a::MPPIController, motion_model: Ackermann}";
    private const string Pursuit = "FollowPath: {desired_linear_vel: 1, use_rotate_to_heading: false}";
    private const string Hybrid =
        "GridBased: {plugin: nav2_smac_planner::SmacPlannerHybrid, minimum_turning_radius: 0.9}";

    [Fact]
    public void A_type_takes_what_it_leaves_out_from_the_parameters()
    {
        var site = Read("""
            types:
              tug: {footprint: "[[0.6, 0.3], [-0.6, 0.3], [-0.6, -0.3], [0.6, -0.3]]", max_reverse_speed: 0.3}
            robots:
              tug1: {type: tug}
              plain:
            """);
        var options = new FleetOptions { SafetyMargin = 0.1, RobotRadius = 0.2 };

        var tug = site.TypeOf("/tug1", options);

        Assert.Equal(0.4, tug.HalfWidth, 1e-9);
        Assert.Equal(Math.Sqrt(0.45), tug.Radius, 1e-9);
        Assert.Equal((0.3, options.Motion), (tug.MaxReverseSpeed, tug.Motion));
        Assert.Equal(RobotType.Of(options), site.TypeOf("plain", options));
    }

    [Fact]
    public void A_type_says_how_it_takes_curves()
    {
        var types = Read(
            "types: {a: , b: {max_lateral_acceleration: 0}, c: {max_lateral_acceleration: 0.2, min_turning_radius: 1.5}}")
            .Types.Select(type => type.With(new FleetOptions { Motion = new(MaxAcceleration: 3) })).ToList();

        Assert.Equal((true, 1.5, false), (types[0].RoundsCorners, types[0].LateralAcceleration, types[0].IsSteered));
        Assert.False(types[1].RoundsCorners);
        Assert.Equal((0.2, 1.5), (types[2].LateralAcceleration, types[2].MinTurningRadius));
        Assert.Equal(0.25, types[2].Outline.HalfWidth, 1e-9);
    }

    [Fact]
    public void A_places_approach_is_forward_unless_it_says_reverse()
    {
        var places = Read("""
            places:
              plain: {pose: [1, 2, 0]}
              belt: {pose: [3, 2, 0], approach: 1.5}
              charger: {pose: [5, 2, 0], approach: 1, approach_gear: Reverse}
            """).Places;

        Assert.Equal([null, new(1.5, Gear.Forward), new(1, Gear.Reverse)], places.Select(place => place.Approach));
    }

    [Fact]
    public void Places_and_zones_keep_their_rules()
    {
        var site = Read($$"""
            types: {tug: }
            places:
              dock: {pose: [1, 2, 3]}
              bay: {pose: [4, 5], kind: Parking}
            zones:
              lift: {{{Square}}, capacity: 2, closed: yes, one_way: 1.5, max_speed: 0.2, no_waiting: true, types: [tug]}
            """);

        Assert.Equal([new("dock", new Pose(1, 2, 3), true, PlaceKind.Station), new("bay", new Pose(4, 5), false, PlaceKind.Parking)], site.Places);
        Assert.True(site.Zones[0] is { Capacity: 2, IsClosed: true, OneWay: 1.5, MaxSpeed: 0.2, NoWaiting: true, Types: ["tug"] });
    }

    [Theory]
    [InlineData("zone: {}", "site.yaml:1: a site has the unknown key 'zone'; did you mean 'zones'?")]
    [InlineData("\n", "site.yaml: the file is empty")]
    [InlineData("format: 2", "site.yaml:1: format must be 1")]
    [InlineData("types: {tug: }\nrobots: {a: {type: tugg}}", "site.yaml:2: the site has no type 'tugg'; did you mean 'tug'?")]
    [InlineData("robots:\n  a:\n  /a:", "site.yaml:3: the robot '/a' is named twice")]
    [InlineData("types: {a: {footprint: [[1, 1], [2, 1], [2, 2]]}}", "must hold the point (0, 0)")]
    [InlineData("types: {a: {footprint: [[600, 300], [-600, 300], [0, -300]]}}", "is it in metres?")]
    [InlineData("types: {a: {robot_radius: 1, footprint: [[1, 1], [-1, 1], [0, -1]]}}", "both a robot_radius and a footprint")]
    [InlineData("types: {a: {max_reverse_speed: -0.3}}", "without a minus")]
    [InlineData("types: {a: {max_lateral_acceleration: -1}}", "max_lateral_acceleration must be 0, or from 0.001")]
    [InlineData("types: {a: {min_turning_radius: 1200}}", "min_turning_radius must be 0, or from 0.05 to 20 m")]
    [InlineData("types: {a: {min_turning_radius: 1, max_lateral_acceleration: 0}}", "cannot stop and turn")]
    [InlineData("types: {a: {minimum_turning_radius: 1}}", "did you mean 'min_turning_radius'?")]
    [InlineData("places: {a: {pose: [1, 2], approach: 1}}", "its pose needs a heading")]
    [InlineData("places: {a: {pose: [1, 2, 0], approach: -1}}", "approach must be")]
    [InlineData("places: {a: {pose: [1, 2, 0], approach_gear: reverse}}", "an approach_gear but no approach")]
    [InlineData("places: {a: {pose: [1, 2, 0], approach: 1, approach_gear: revers}}", "did you mean 'reverse'?")]
    [InlineData("types: {a: {nav2_params: gone.yaml}}", "site.yaml:1: nav2_params: gone.yaml")]
    [InlineData("places: {a: {pose: [1, 2], kind: charge}}", "did you mean 'charger'?")]
    [InlineData("places: {a: {pose: [1, 2], types: [tug]}}", "the site has no type 'tug'")]
    [InlineData("places: {a: {pose: [1, 2], types: []}}", "leave it out for all")]
    [InlineData("types: {a: {battery: {seconds: 9, charge_seconds: 9, full: 79}}}", "such as 0.8 for 80%")]
    [InlineData("types: {a: {battery: {seconds: 9, charge_seconds: 9, low: 0.5, ready: 0.4}}}", "must rise")]
    [InlineData("zones: {a: {polygon: [[0, 0], [2, 2], [2, 0], [0, 2]]}}", "crosses itself")]
    [InlineData("zones: {a: {" + Square + ", one_way: 90}}", "a heading in radians")]
    [InlineData("zones: {a: {" + Square + ", capacity: 0}}", "'closed: true' lets none in")]
    [InlineData("zones: {a: {" + Square + ", oneway: 0}}", "did you mean 'one_way'?")]
    public void A_mistake_is_named(string text, string message) => Assert.Contains(message, Refusal(() => Read(text)));

    [Theory]
    [InlineData("", "0.05 0.2 0.6 0.8 0.95")]
    [InlineData("full: 0.76", "0.05 0.2 0.48 0.64 0.76")]
    [InlineData("ready: 0.5", "0.05 0.2 0.5 0.5 0.95")]
    [InlineData("reserve: 0.25, ready: 0.98", "0.25 0.25 0.6 0.98 0.98")]
    public void A_batterys_thresholds_that_are_left_out_give_way_to_those_stated(string keys, string expected)
    {
        var battery = Read($"types: {{a: {{battery: {{seconds: 9, charge_seconds: 9, {keys}}}}}}}").Types[0].Battery;

        double[] shares = [battery.Reserve, battery.Low, battery.TopUp, battery.Ready, battery.Full];
        Assert.Equal(expected, string.Join(' ', shares.Select(share => Math.Round(share, 3))));
    }

    [Fact]
    public void A_charger_may_be_for_some_types_only()
    {
        var charger = Read("{types: {a: {}, b: {}}, places: {c: {pose: [1, 2], kind: charger, types: [a]}}}").Places[0];

        Assert.Equal((true, false, false), (charger.Admits("a"), charger.Admits("b"), charger.Admits("")));
    }

    [Fact]
    public void A_type_takes_the_lowest_of_its_limits_in_Nav2_unless_it_states_its_own()
    {
        Save("robot/nav2.yaml", """
            controller_server:
              ros__parameters:
                controller_plugins: [Pursuit]
                Pursuit: {desired_linear_vel: 0.8, rotate_to_heading_angular_vel: 1.2}
            local_costmap:
              local_costmap:
                ros__parameters: {robot_radius: 0.1, footprint: "[[0.3, 0.4], [-0.3, 0.4], [-0.3, -0.4], [0.3, -0.4]]"}
            velocity_smoother:
              ros__parameters: {max_velocity: [0.6, 0, 2.0], max_accel: [2.5, 0, 3], max_decel: [-0.7, 0, -3]}
            """);

        var types = Read("types: {a: {nav2_params: robot/nav2.yaml}, b: {nav2_params: robot/nav2.yaml, max_speed: 0.3, robot_radius: 0.2}}").Types;

        var (a, b) = (types[0].With(new FleetOptions()), types[1].With(new FleetOptions()));
        Assert.Equal((0.5, new MotionLimits(0.6, 0.7, 1.2)), (a.Radius, a.Motion));
        Assert.Equal((0.2, null, 0.3), (b.Radius, b.Outline, b.Motion.MaxSpeed));
    }

    [Theory]
    [InlineData("FollowPath: {plugin: a::GracefulController, v_linear_max: 0.3}", 0.3)]
    [InlineData("FollowPath.plugin: a::DWBLocalPlanner, FollowPath.max_vel_x: 0.3", 0.3)]
    [InlineData("FollowPath: {plugin: a::RotationShimController, primary_controller: a::MPPIController, vx_max: 0.3}",
        0.3)]
    [InlineData("FollowPath: {primary_controller: {plugin: a::MPPIController, vx_max: 0.3}}", 0.3)]
    [InlineData("FollowPath: {plugin: a::MPPIController, motion_model: DiffDrive, "
        + "AckermannConstraints: {min_turning_r: 1}}", 0.5)]
    public void A_controllers_speed_is_found_wherever_Nav2_has_it(string server, double speed) =>
        Assert.Equal(speed, ReadWithController(server).Types[0].MaxSpeed);

    [Theory]
    [InlineData("FollowPath: {vx_max: 1, motion_model: DiffDrive, AckermannConstraints: {min_turning_r: 1}}",
        Hybrid, 0)]
    [InlineData(Ackermann + ", FollowPath.AckermannConstraints.min_turning_r: 1.2", Hybrid, 1.2)]
    [InlineData("FollowPath: {vx_max: 1, motion_model: car, car: {plugin: mppi::AckermannMotionModel, min_turning_r: 2}}",
        "", 2)]
    [InlineData("FollowPath: {vx_max: 1, motion_model: ackermann, ackermann: {plugin: mppi::DiffDriveMotionModel}}",
        "", 0)]
    [InlineData("FollowPath: {vx_max: 1}, Other: {primary_controller: {motion_model: Ackermann, "
        + "AckermannConstraints: {min_turning_r: 3}}}", "", 3)]
    [InlineData(Pursuit, Hybrid, 0.9)]
    [InlineData(Pursuit, $"planner_plugins: [Far, Car], Far: {{plugin: a::NavfnPlanner}}, {Hybrid}, "
        + "Car: {plugin: nav2_smac_planner/SmacPlannerHybrid, minimum_turning_radius: 0.7}", 0.7)]
    [InlineData("FollowPath: {desired_linear_vel: 1}", Hybrid, 0)]
    public void A_turning_radius_is_found_wherever_Nav2_has_it(string server, string planners, double radius) =>
        Assert.Equal(radius, ReadWithController(server, planners).Types[0].MinTurningRadius);

    [Theory]
    [InlineData(Ackermann, Hybrid, "'FollowPath.AckermannConstraints.min_turning_r' is not set")]
    [InlineData("FollowPath: {vx_max: 1, motion_model: car, car: {plugin: mppi::AckermannMotionModel}, "
        + "AckermannConstraints: {min_turning_r: 1}}", "", "'FollowPath.car.min_turning_r' is not set")]
    [InlineData(Ackermann + ", FollowPath.AckermannConstraints.min_turning_r: 0", "", "min_turning_r must be")]
    [InlineData(Pursuit, "", "use_rotate_to_heading is false, but no SmacPlannerHybrid")]
    [InlineData(Pursuit, "GridBased: {plugin: a::SmacPlannerLattice, minimum_turning_radius: 1}",
        "no SmacPlannerHybrid")]
    [InlineData(Pursuit, "GridBased: {plugin: a::SmacPlannerHybrid}", "'GridBased.minimum_turning_radius' is not set")]
    public void A_turning_radius_that_Nav2_does_not_tell_must_be_the_types_own(
        string server, string planners, string cause)
    {
        Assert.Contains(cause, Refusal(() => ReadWithController(server, planners)));
        Assert.Equal(1.1, ReadWithController(server, planners, "min_turning_radius: 1.1").Types[0].MinTurningRadius);
    }

    [Theory]
    [InlineData("min_turning_radius: 0", "does not turn on the spot")]
    [InlineData("max_lateral_acceleration: 0", "cannot stop and turn")]
    public void A_type_that_Nav2_steers_cannot_turn_on_the_spot(string keys, string cause) =>
        Assert.Contains(cause, Refusal(() => ReadWithController(Pursuit, Hybrid, keys)));

    [Theory]
    [InlineData("FollowPath: {plugin: teb::TebLocalPlannerROS, max_vel_x: 1}",
        "'teb::TebLocalPlannerROS' cannot be read")]
    [InlineData("controller_plugins: [Gone], FollowPath: {vx_max: 1}", "'Gone' has no plugin and no speed")]
    public void A_controller_that_we_cannot_plan_for_is_refused(string server, string cause) =>
        Assert.Contains(cause, Refusal(() => ReadWithController(server)));

    private Site ReadWithController(string server, string planners = "", string keys = "")
    {
        Save("nav2.yaml", "local_costmap: {ros__parameters: {robot_radius: 0.2}}\n"
            + $"controller_server: {{ros__parameters: {{{server}}}}}\n"
            + $"planner_server: {{ros__parameters: {{{planners}}}}}");
        return Read($"types: {{a: {{nav2_params: nav2.yaml, {keys}}}}}");
    }

    private Site Read(string text) => SiteFile.Read(Save("site.yaml", text));
}
