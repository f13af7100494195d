using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using static MaCbs.Formats.Tests.SampleLayouts;

namespace MaCbs.Formats.Tests;

public sealed class Nav2GraphTests : Scratch
{
    [Fact]
    public void An_edge_is_the_line_from_its_start_node_to_its_end_node_whatever_its_geometry()
    {
        var edges = Read(Nav2()).Layout.Edges;

        Assert.Equal(["10", "11"], edges.Select(edge => edge.Id));
        Assert.Equal(new Segment(new(0, 0), new(3, 4)), edges[0].Way.Single().Chord);
        Assert.Equal(new Segment(new(3, 4), new(0, 0)), edges[1].Way.Single().Chord);
    }

    [Theory]
    [InlineData("'speed_limit': 40", 0.8)]
    [InlineData("'speed_limit': 0", 2)]
    [InlineData("'abs_speed_limit': 0.3, 'speed_limit': 40, 'aisle': 7", 0.3)]
    [InlineData("'abs_speed_limit': null", 2)]
    public void Speed_limits_are_in_per_cent_or_in_metres_a_second(string metadata, double speed) =>
        Assert.Equal(speed, Read(Nav2($"'metadata': {{{metadata}}}")).Layout.Edges[0].SpeedFor(2), 1e-9);

    [Theory]
    [InlineData("'cost': 20, 'overridable': false", 15, 0)]
    [InlineData("'cost': 20", 0, 0)]
    [InlineData("'cost': 0, 'overridable': true, 'metadata': {'penalty': 3}", 3, 0)]
    [InlineData("'cost': 1, 'overridable': false", 0, 20)]
    [InlineData("'metadata': {'penalty': -2.5}", 0, 5)]
    public void Edges_are_priced_in_the_ratio_of_Nav2s_costs(string keys, double first, double second) =>
        Assert.Equal([first, second], Read(Nav2(keys)).Layout.Edges.Select(edge => edge.ExtraMetres));

    [Fact]
    public void A_named_node_is_a_place()
    {
        var named = Read(Nav2(node: "'name': 'dock'")).Places.Single();
        var charger = Read(Nav2(node: "'metadata': {'name': 'plug', 'kind': 'charger', 'yaw': 1}")).Places.Single();

        Assert.Equal(new SitePlace("dock", new Pose(3, 4), false, PlaceKind.Station), named.Place);
        Assert.Equal(new SitePlace("plug", new Pose(3, 4, 1), true, PlaceKind.Charger), charger.Place);
    }

    [Theory]
    [InlineData("'operations': {'a': {'type': 'open_door'}}", "", "the edge '10' has the operation 'open_door'")]
    [InlineData("", "'operations': [{'type': 'stop'}]", "the node '2' has the operation 'stop'")]
    [InlineData("", "'frame': 'odom'", "the node '2' is in the frame 'odom'")]
    [InlineData("'metadata': {'speed_limit': 0.85}", "", "the edge '10' has a speed_limit of 0.85, which is in per")]
    [InlineData("'metadata': {'speedlimit': 50}", "", "the edge '10' has the unknown key 'speedlimit'")]
    [InlineData("'speed_limit': 50", "", "the edge '10' has a speed_limit outside its metadata")]
    [InlineData("'metadata': {'abs_speed_limit': '0,5'}", "", "the edge '10': abs_speed_limit must be a number")]
    [InlineData("'overridable': false", "", "the edge '10' is not overridable, so its cost must be above 0")]
    [InlineData("'id': 12", "", "not valid JSON")]
    public void What_cannot_hold_is_refused_by_name(string edge, string node, string cause) =>
        Assert.StartsWith($"graph.yaml: {cause}", Refusal(() => Read(Nav2(edge, node))));

    [Theory]
    [InlineData("\"endid\": 1", "\"endid\": 7", ": the edge '11' has the endid 7, and there is no such node")]
    [InlineData("\"id\": 2", "\"id\": 1", ": the node '1' is given twice, at different positions")]
    [InlineData("\"id\": 11,", "", ": feature number '2' has no 'id'")]
    [InlineData("[3, 4, 0]", "[30000, 0]", ": the edge '10' is 30000 m long, and the limit is 5000 m")]
    [InlineData("[3, 4, 0]", "[3 4]", ":6: not valid JSON")]
    [InlineData("features", "shapes", ": this is not a layout")]
    public void A_mistake_names_its_element(string good, string bad, string cause) =>
        Assert.StartsWith($"graph.yaml{cause}", Refusal(() => Read(Nav2().Replace(good, bad))));

    [Fact]
    public void Comments_and_trailing_commas_are_passed_over() =>
        Assert.Equal(2, Read("// The depot\n" + Nav2().Replace("[0, 0]", "[0, 0,]")).Layout.Edges.Count);

    [Fact]
    public void Too_many_nodes_are_refused_before_any_is_read()
    {
        var points = Enumerable.Repeat("""{"geometry": {"type": "Point"}}""", LayoutFile.MostNodes + 1);

        var refusal = Refusal(() => Read($$"""{"features": [{{string.Join(',', points)}}]}"""));

        Assert.Equal("graph.yaml: it has 100001 nodes, and the limit is 100000", refusal);
    }

    // The name misleads on purpose, since the content tells the format.
    private Drawing Read(string text) => LayoutFile.Open(Save("graph.yaml", text)).For(new LayoutChoice())[0];
}
