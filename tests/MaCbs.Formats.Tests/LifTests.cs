using System.Text.RegularExpressions;
using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using static MaCbs.Formats.Tests.SampleLayouts;

namespace MaCbs.Formats.Tests;

public sealed class LifTests : Scratch
{
    internal const string Beep = """
        'actions': [
          {'actionType': 'pick', 'requirementType': 'CONDITIONAL', 'blockingType': 'HARD'},
          {'actionType': 'beep', 'requirementType': 'REQUIRED', 'blockingType': 'NONE',
           'actionParameters': [{'key': 'tone', 'value': 'high'}]}]
        """;

    private const string Corner = """
        'trajectory': {'knotVector': [0, 0, 0.5, 1, 1],
          'controlPoints': [{'x': 0, 'y': 0}, {'x': 2, 'y': 0}, {'x': 2, 'y': 2}]}
        """;

    private static readonly LayoutChoice Fork = new() { TypeName = "fork" };

    [Fact]
    public void A_type_has_only_the_nodes_and_edges_that_name_it()
    {
        var fork = Read(Lif()).Layout;
        var cart = Read(Lif(), Fork with { VehicleType = "cart" }).Layout;

        Assert.Equal([("A", "m"), ("B", "m")], fork.Nodes.Select(node => (node.Id, node.MapId)));
        Assert.Equal(["AB", "BA"], fork.Edges.Select(edge => edge.Id));
        Assert.Equal([false, false, true], cart.Edges.Select(edge => edge.AllowsRotation));
    }

    [Fact]
    public void A_file_that_names_no_type_at_all_is_for_every_type()
    {
        var text = Regex.Replace(Lif(), @"Properties"": \[.*?\]", "Properties\": []");

        Assert.Equal(3, Read(text).Layout.Edges.Count);
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("'vehicleOrientation': 0", Gear.Forward)]
    [InlineData("'vehicleOrientation': '-3.14'", Gear.Reverse)]
    [InlineData("'vehicleOrientation': 0.785, 'orientationType': 'GLOBAL'", Gear.Forward)]
    [InlineData("'vehicleOrientation': -2.356, 'orientationType': 'global '", Gear.Reverse)]
    public void An_orientation_is_a_gear(string keys, Gear? gear) =>
        Assert.Equal(gear, Read(Lif(keys)).Layout.Edges[0].Gear);

    [Fact]
    public void An_edge_keeps_its_limits_its_trajectory_and_its_required_actions()
    {
        var keys = $"""
            'maxSpeed': 0.4, 'rotationAtStartNodeAllowed': 'CW', 'rotationAtEndNodeAllowed': 'CCW', {Beep}, {Quarter}
            """;

        var edge = Read(Lif(keys), Fork with { IsLineGuided = true }).Layout.Edges[0];

        Assert.Equal(0.4, edge.MaxSpeed);
        Assert.Equal((Rotation.Clockwise, Rotation.Anticlockwise), (edge.RotationAtStart, edge.RotationAtEnd));
        Assert.Equal([new LayoutAction("beep", "NONE", """{"tone":"high"}""")], edge.Actions);
        Assert.Equal([1, Math.Sqrt(0.5), 1], edge.Trajectory.ControlPoints.Select(control => control.Weight));
        Assert.Equal(2, edge.Way.Single().Radius, 1e-4);
    }

    [Theory]
    [InlineData("'unloaded': true, 'loaded': true", null, true)]
    [InlineData("'unloaded': false, 'loaded': false", null, false)]
    [InlineData("'unloaded': true, 'loaded': false", "unloaded", true)]
    [InlineData("'unloaded': true, 'loaded': false", "unloaded EUR", false)]
    [InlineData("'unloaded': false, 'loaded': true", "unloaded loaded", false)]
    [InlineData("'unloaded': true, 'loaded': true, 'loadSetNames': ['EUR']", "unloaded EUR", true)]
    [InlineData("'unloaded': true, 'loaded': true, 'loadSetNames': ['EUR']", "loaded", false)]
    public void An_edge_must_allow_every_load_that_a_type_can_have(string rule, string? loads, bool isUsed)
    {
        var layout = Read(Lif($"'loadRestriction': {{{rule}}}"), Fork with { Loads = loads?.Split(' ') }).Layout;

        Assert.Equal(isUsed, layout.Edges.Any(edge => edge.Id == "AB"));
        Assert.Equal(isUsed ? [] : ["loads and heights keep 'fork' off the edges 'AB'"], layout.Remarks);
    }

    [Theory]
    [InlineData(2, 2), InlineData(2.1, 1)]
    public void A_type_keeps_off_an_edge_that_is_too_low(double height, int edges)
    {
        var choice = Fork with { Height = height, MaxTurnRate = 0.5 };

        Assert.Equal(edges, Read(Lif("'maxHeight': 2, 'maxRotationSpeed': 0.5"), choice).Layout.Edges.Count);
    }

    [Fact]
    public void A_theta_gives_a_station_its_heading_and_the_way_in_its_gear()
    {
        var charge = "'actions': [{'actionType': 'startCharging', 'blockingType': 'HARD'}]";

        var drawing = Read(Lif(node: $"'theta': -2.356, {charge}"));

        Assert.Equal(new SitePlace("dock", new Pose(2, 2, -2.356), true, PlaceKind.Charger), drawing.Places[0].Place);
        Assert.Equal(Gear.Reverse, drawing.Layout.Edges[0].Gear);
    }

    [Fact]
    public void A_theta_aside_is_kept_only_at_a_station_at_a_dead_end()
    {
        var text = Lif(node: "'theta': 2");

        Assert.Equal(2, Read(text).Places[0].Place.Pose.Yaw);
        Assert.Contains("the node 'B' has a theta of 2 rad", Refusal(() => Read(text.Replace("[\"B\", ", "["))));
    }

    [Fact]
    public void A_trajectory_may_have_a_corner_where_rotation_is_allowed()
    {
        var way = Read(Lif($"'rotationAllowed': true, {Corner}")).Layout.Edges[0].Way;

        Assert.Equal([2.0, 2.0], way.Select(line => line.Length));
    }

    [Theory]
    [InlineData("'vehicleOrientation': 1.571", " has a vehicleOrientation of 1.571 rad, which is sideways")]
    [InlineData("'vehicleOrientation': 0, 'orientationType': 'GLOBAL', " + Quarter, " has a GLOBAL vehicleOrientation")]
    [InlineData("'loadRestriction': {'unloaded': true, 'loaded': false}", " has a loadRestriction")]
    [InlineData("'maxHeight': 2", " has a maxHeight of 2 m; give the type a layout_height")]
    [InlineData("'minHeight': 0.2", " has a minHeight")]
    [InlineData("'maxRotationSpeed': 0.5", " has a maxRotationSpeed; give the type a max_turn_rate of at most 0.5")]
    [InlineData("'reentryAllowed': false", " has reentryAllowed: false")]
    [InlineData("'maxspeed': 1", " has the unknown key 'maxspeed'; did you mean 'maxSpeed'?")]
    [InlineData("'maxSpeed': 0", ": maxSpeed must be at least 0.001 m/s")]
    [InlineData("'rotationAtEndNodeAllowed': 'LEFT'", ": rotationAtEndNodeAllowed must be one of NONE, CCW, CW, BOTH")]
    [InlineData("'actions': [{'requirementType': '\\ud800'}]", " has text with half of a surrogate pair")]
    [InlineData(
        "'actions': [{'actionType': 'beep', 'requirementType': 'REQUIRED', 'blockingType': 'NONE', "
            + "'actionParameters': [{'key': 'tone', 'value': ['\\ud800']}]}]",
        " has text with half of a surrogate pair")]
    [InlineData(Beep, " requires the action 'beep'")]
    [InlineData(Corner, " has a corner in its trajectory at (2.00, 0.00)")]
    public void What_cannot_hold_on_an_edge_is_refused_by_name(string keys, string cause) =>
        Assert.StartsWith($"plant.json: the edge 'AB'{cause}", Refusal(() => Read(Lif(keys))));

    [Theory]
    [InlineData("{\"x\": 2, \"y\": 2}]", "{\"x\": 2, \"y\": 3}]", "the edge 'AB' has a trajectory that ends 1.00 m")]
    [InlineData("0, 0, 0, 1, 1, 1", "0, 0, 1, 1", "the edge 'AB' has 4 knots, and its degree and controlPoints need 6")]
    [InlineData("0, 0, 0, 1, 1, 1", "0, 0, 1, 0, 1, 1", "the edge 'AB' has a knotVector that does not rise")]
    [InlineData("\"x\": 2, \"y\": 0,", "\"x\": 9, \"y\": 9,", "the edge 'AB' has a corner in its trajectory")]
    [InlineData("\"edgeId\": \"BA\"", "\"edgeId\": \"AB\"", "the edge 'AB' is given twice")]
    [InlineData("\"endNodeId\": \"A\"", "\"endNodeId\": \"C\"", "the edge 'BA' is for 'fork', but its node 'C' is not")]
    [InlineData("[\"B\", \"C\"]", "[\"D\"]", "the station 'dock' names the node 'D', and there is no such node")]
    [InlineData("[{\"vehicleTypeId\": \"cart\"}]", "[]", "the node 'C' names no vehicle type")]
    [InlineData("1.0.0", "2.0.0", "its lifVersion is '2.0.0'")]
    [InlineData("\"fork\"", "\"acme\"", "it has no edges for 'fork'; set layout_type to one of 'acme', 'cart'")]
    public void A_mistake_names_its_element(string good, string bad, string cause) =>
        Assert.StartsWith($"plant.json: {cause}", Refusal(() => Read(Lif(Quarter).Replace(good, bad))));

    private Drawing Read(string text, LayoutChoice choice = null) =>
        LayoutFile.Open(Save("plant.json", text)).For(choice ?? Fork).Single();
}
