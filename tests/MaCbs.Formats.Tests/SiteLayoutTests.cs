using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Sites;
using static MaCbs.Formats.Tests.SampleLayouts;

namespace MaCbs.Formats.Tests;

public sealed class SiteLayoutTests : Scratch
{
    [Fact]
    public void A_type_has_its_own_layout_or_the_sites_or_none()
    {
        var site = Read("""
            layout: drawn/works.yaml
            layout_graph: 1
            types:
              plain:
              first: {layout_graph: 0}
              own: {layout: drawn/plant.json, layout_type: cart, line_guided: true}
              free: {layout: none}
            """);

        Assert.Same(site.Layout, site.Types[0].Layout);
        Assert.Equal(["press-store", "bay-v3", "AB", null], site.Types.Select(type => type.Layout?.Edges[0].Id));
        Assert.Equal([false, false, true, false], site.Types.Select(type => type.IsLineGuided));
    }

    [Fact]
    public void A_robot_with_no_type_may_drive_nowhere_on_a_layout_that_is_only_for_types()
    {
        const string Types = "layout: drawn/plant.json\ntypes: {fork: , cart: }\n";

        Assert.Empty(Read(Types).Layout.Edges);
        Assert.Contains("it has several vehicle types; set layout_type", Refusal(() => Read(Types + "robots: {a: }")));
    }

    [Fact]
    public void A_place_admits_the_types_whose_layouts_have_it_and_a_station_also_those_that_roam()
    {
        var site = Read("layout: drawn/works.yaml\ntypes: {a: , b: {layout_graph: 1}, free: {layout: none}}");

        Assert.Equal(["bay", "press", "store"], site.Places.Select(place => place.Name));
        Assert.Equal([["a", ""], null, ["b"]], site.Places.Select(place => place.Types));
    }

    [Fact]
    public void Each_further_node_of_a_station_is_a_place_of_its_own()
    {
        var site = Read("layout: drawn/plant.json\ntypes: {fork: , cart: }");

        Assert.Equal([("dock", 2), ("dock/C", 6)], site.Places.Select(place => (place.Name, place.Pose.X)));
        Assert.Equal([["fork", "cart"], ["cart"]], site.Places.Select(place => place.Types));
    }

    [Fact]
    public void The_site_files_place_wins_and_no_spot_holds_two_bays()
    {
        var site = Read(
            "layout: drawn/works.yaml\nplaces: {press: {pose: [6, -6]}, home: {pose: [1, -2], kind: parking}}");

        Assert.Equal(new Pose(6, -6), site.FindPlace("press").Pose);
        Assert.Equal(["home"], site.RestPlaces.Select(place => place.Name));
        Assert.Equal(PlaceKind.Station, site.FindPlace("bay").Kind);
    }

    [Fact]
    public void Edges_and_mutex_groups_are_zones()
    {
        var zones = Read("layout: drawn/works.yaml\nzones: {works: {edges: [bay-v3], closed: true}}").Zones;

        Assert.Equal(
            [("works", true, null), ("mutex gate", false, 1)],
            zones.Select(zone => (zone.Name, zone.IsClosed, zone.Capacity)));
        Assert.Equal([true, false], zones.Select(zone => Holds(zone, 3, -2)));
        Assert.Equal([false, true], zones.Select(zone => Holds(zone, 6, -2)));
        Assert.Equal([false, true], zones.Select(zone => Holds(zone, 6, -4.5)));

        static bool Holds(Zone zone, double x, double y) => zone.Area.IsWithin(0.1, new Segment(new Point(x, y)));
    }

    [Theory]
    [InlineData("layout: lost.json", "1: layout: lost.json: cannot read: there is no such file")]
    [InlineData("types: {a: {line_guided: true}}", "1: the type 'a' is line_guided, so it needs a layout")]
    [InlineData("types: {a: {layout_graph: 1}}", "1: the type 'a' has a layout_graph, but no layout")]
    [InlineData("layout: drawn/works.yaml\nlayout_type: a", "layout_type is for LIF, and this is an Open-RMF file")]
    [InlineData("layout: drawn/graph.json\nlayout_graph: 0", "layout_graph is for an Open-RMF building.yaml")]
    [InlineData("zones: {z: {edges: [10]}}", "1: the zone 'z' has edges, but no type that it binds has a layout")]
    [InlineData("layout: drawn/works.yaml\nzones: {z: {edges: [bay-v2]}}", "edge 'bay-v2'; did you mean 'bay-v3'?")]
    [InlineData("layout: drawn/works.yaml\nzones: {mutex gate: {edges: [bay-v3]}}", "2: the layout has a zone")]
    [InlineData("zones: {z: {edges: [1], polygon: [[0, 0], [1, 0], [1, 1]]}}", "has both a polygon and edges")]
    public void A_key_that_cannot_hold_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Read(text)));

    [Fact]
    public void An_edges_id_that_two_files_have_needs_the_zones_types()
    {
        Save("other.json", Nav2().Replace("[3, 4, 0]", "[-3, 4]"));
        const string Types = "layout: drawn/graph.json\ntypes: {a: {layout: other.json}}\n";

        Assert.Contains("several layout files have", Refusal(() => Read(Types + "zones: {z: {edges: [10]}}")));
        Assert.Equal(-1.5, Read(Types + "zones: {z: {edges: [10], types: [a]}}").Zones[0].Area.Middle.X, 1e-9);
    }

    private Site Read(string text)
    {
        Save("drawn/works.yaml", Building);
        Save("drawn/plant.json", Lif());
        Save("drawn/graph.json", Nav2());
        return SiteFile.Read(Save("site.yaml", text));
    }
}
