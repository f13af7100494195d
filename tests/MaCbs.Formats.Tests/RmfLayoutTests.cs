using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using static MaCbs.Formats.Tests.SampleLayouts;

namespace MaCbs.Formats.Tests;

public sealed class RmfLayoutTests : Scratch
{
    [Theory]
    [InlineData(Building, "v3")]
    [InlineData(Graph, "v1")]
    public void A_drawing_and_its_generated_graph_give_the_same_lanes(string text, string corner)
    {
        var drawing = Open(text).For(new LayoutChoice()).Single();
        var (nodes, edges) = (drawing.Layout.Nodes, drawing.Layout.Edges);

        Assert.Equal([new(1, -2), new(6, -2), new(6, -7)], nodes.Select(node => node.Position));
        Assert.Equal([(true, null), (false, "gate"), (true, null)], nodes.Select(node => (node.MayWait, node.Mutex)));
        Assert.Equal([$"bay-{corner}", $"{corner}-bay", $"{corner}-press"], edges.Select(edge => edge.Id));
        Assert.Equal([Gear.Forward, Gear.Reverse, null], edges.Select(edge => edge.Gear));
        Assert.Equal([(1, null), (1, null), (0.4, "gate")], edges.Select(edge => (edge.SpeedFor(1), edge.Mutex)));
        Assert.Equal([new Door("shutter", new(new(5, -4.5), new(7, -4.5))) { Floor = "ground" }], drawing.Doors);
        Assert.Equal(
            [("bay", PlaceKind.Charger), ("press", PlaceKind.Station)],
            drawing.Places.Select(each => (each.Place.Name, each.Place.Kind)));
        Assert.Contains("the docks 'plug'", drawing.Layout.Remarks.Single());
    }

    [Theory]
    [InlineData("yaw: 0", 3, 2)]
    [InlineData("yaw: 1.5707963", 2, 3)]
    public void A_cabin_is_in_metres_and_faces_the_lane_that_leaves_it(string yaw, double width, double depth)
    {
        var lift = Open(Building.Replace("yaw: 0", yaw)).Lifts.Single();
        var cabin = lift.Stops[0].Cabin;

        Assert.Equal(("hoist", new Point(11, -2), width, depth), (lift.Name, cabin.Position, lift.Width, lift.Depth));
        Assert.Equal(0, Pose.Turn(Math.PI, cabin.Yaw), 1e-6);
    }

    [Theory]
    [InlineData("doors:", "gates:", "9: this lane passes the door 'shutter', but the file does not say where")]
    [InlineData("{name: press}", "{lift: hoist}", "9: this lane uses the lift 'hoist', which stops on no other level")]
    [InlineData("mutex: gate, d", "demo_mock_lift_name: a, d", "9: this lane only pretends to ride the lift 'a'")]
    public void A_lane_needs_its_door_and_its_lift(string good, string bad, string cause) =>
        Assert.StartsWith($"works.yaml:{cause}", Refusal(() => Open(Graph.Replace(good, bad)).For(new())));

    [Fact]
    public void Another_level_is_placed_by_its_fiducials()
    {
        var building = Open(Building);
        var upper = building.Levels[1].Vertices;

        Assert.Equal(0, upper[0].Position.DistanceTo(new Point(11, -2)), 1e-9);
        Assert.Equal(0, upper[1].Position.DistanceTo(new Point(1, -2)), 1e-9);
        Assert.Equal(["hoist", null], upper.Select(vertex => vertex.Lift));
        Assert.Equal(["ground", "upper"], building.Lifts.Single().Stops.Select(stop => stop.Floor));
    }

    [Fact]
    public void A_drawing_in_metres_is_neither_scaled_nor_flipped()
    {
        var drawing = Open("coordinate_system: cartesian_meters\n" + Building).For(new LayoutChoice { Graph = 1 })[0];

        Assert.Equal([new(120, 140), new(20, 140)], drawing.Layout.Nodes.Select(node => node.Position));
    }

    [Fact]
    public void A_graph_with_no_lanes_is_refused() => Assert.Equal(
        "works.yaml: it has no lanes in graph 4; set layout_graph to one of 0, 1, 2, 3",
        Refusal(() => Open(Building).For(new LayoutChoice { Graph = 4 })));

    [Theory]
    [InlineData("name: works", "coordinate_system: wgs84", "1: the coordinate_system 'wgs84' needs a map projection")]
    [InlineData("measurements:", "notes:", "3: the level 'ground' has no measurements")]
    [InlineData("name: works", "reference_level_name: attic", "1: there is no level 'attic'")]
    [InlineData("[3, 4, {", "[3, 9, {", "22: a vertex's index must be a whole number below 9")]
    [InlineData("[1, forward]", "[1, sideways]", "21: orientation must be forward or backward")]
    [InlineData("press", "bay", "10: two vertices of one graph are named 'bay'; the first is on line 8")]
    public void A_mistake_names_its_line(string good, string bad, string cause) =>
        Assert.StartsWith($"works.yaml:{cause}", Refusal(() => Open(Building.Replace(good, bad)).For(new())));

    [Fact]
    public void A_level_without_fiducials_is_a_fault_only_where_it_is_used()
    {
        var building = Open(Building.Replace("[1000, 900, b]", "[1000, 900, c]"));

        Assert.Equal(3, building.For(new LayoutChoice())[0].Layout.Edges.Count);
        Assert.Contains("shares fewer than two fiducials", Refusal(() => building.For(new LayoutChoice { Graph = 3 })));
    }

    private RmfBuilding Open(string text) => (RmfBuilding)LayoutFile.Open(Save("works.yaml", text));
}
