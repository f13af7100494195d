using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Tests;

public sealed class SiteFloorTests : Scratch
{
    private const string House = """
        floors:
          ground: {map: maps/g.yaml, keep_out: k.yaml, speed_mask: s.yaml, frame: /g, map_id: EG}
          1: {map_topic: upper/map, robot_map: /opt/1.yaml}
        lifts:
          A: {size: [1.6, 2], stops: {ground: [3, 9, -1.5], 1: [4, 7, 0]}, door_seconds: 2}
        doors:
          outer: {endpoints: [[14, 3], [14, 4]], floor: 1, seconds: 4}
          inner: {endpoints: [[16, 3], [16, 4]], floor: 1, airlock: outer}
        places:
          desk: {pose: [7, 1], floor: 1}
        zones:
          wet: {polygon: [[0, 0], [1, 0], [1, 1]], floor: ground}
        robots: {a: {floor: 1}}
        """;

    // On the maps 'm' and 'up', with an edge between them.
    private const string TwoMaps = """
        {"layouts": [{"nodes": [
          {"nodeId": "A", "mapId": "m", "nodePosition": {"x": 0, "y": 0}},
          {"nodeId": "B", "mapId": "m", "nodePosition": {"x": 4, "y": 0}},
          {"nodeId": "C", "mapId": "up", "nodePosition": {"x": 4, "y": 0}},
          {"nodeId": "D", "mapId": "up", "nodePosition": {"x": 9, "y": 0}}],
          "edges": [{"edgeId": "AB", "startNodeId": "A", "endNodeId": "B"},
            {"edgeId": "BC", "startNodeId": "B", "endNodeId": "C"},
            {"edgeId": "CD", "startNodeId": "C", "endNodeId": "D"}],
          "stations": [{"stationId": "dock", "interactionNodeIds": ["A", "B", "D"]}]}]}
        """;

    private const string Works = "layout: works.yaml\nlayout_graph: 3\n";

    [Fact]
    public void A_site_states_floors_lifts_and_doors()
    {
        var site = Read(House);
        var (ground, first) = (site.Floors[0], site.Floors[1]);
        var lift = site.Lifts.Single();

        Assert.Equal(
            ($"{Folder}/maps/g.yaml", $"{Folder}/k.yaml", $"{Folder}/s.yaml", "g", "EG"),
            (ground.MapFile, ground.KeepOutFile, ground.SpeedMaskFile, ground.Frame, ground.MapId));
        Assert.Equal(("1", null, "upper/map", "/opt/1.yaml"), (first.Name, first.MapFile, first.MapTopic, first.RobotMapFile));
        Assert.Equal((1.6, 2, 5, 2), (lift.Width, lift.Depth, lift.SecondsPerFloor, lift.DoorSeconds));
        Assert.Equal([new("ground", new(3, 9, -1.5)), new LiftStop("1", new(4, 7))], lift.Stops);
        Assert.Equal([("1", 4, "inner"), ("1", 3, "outer")], site.Doors.Select(door => (door.Floor, door.Seconds, door.Airlock)));
        Assert.Equal(("1", "ground", "1"), (site.Places[0].Floor, site.Zones[0].Floor, site.FloorOf("a")));
    }

    [Theory]
    [InlineData("[7, 1], floor: 1", "[7, 1]", "10: the place 'desk': it needs a 'floor', as the site has 'ground', '1'")]
    [InlineData("floor: ground", "floor: Ground", "12: the zone 'wet': the site has no floor 'Ground'; it has 'ground'")]
    [InlineData("{floor: 1}", "{floor: 2}", "13: the robot 'a': the site has no floor '2'")]
    [InlineData("1: [4, 7, 0]", "2: [4, 7, 0]", "5: the lift 'A': the site has no floor '2'")]
    [InlineData("[4, 7, 0]", "[4, 7]", "5: the lift 'A': its stop on '1' must be [x, y, yaw]")]
    [InlineData(", 1: [4, 7, 0]", "", "5: the lift 'A' needs stops on two floors or more, but has 1")]
    [InlineData("[1.6, 2]", "[1,6, 2]", "5: the lift 'A': size must be [width, depth]")]
    [InlineData("doors:", "  B: {size: [2, 2], stops: {ground: [9, 9, 0], 1: [5, 8, 1]}}\ndoors:",
        "6: the cabins of 'A' and 'B' overlap on the floor '1'")]
    [InlineData("[7, 1]", "[4.9, 7]", "10: the place 'desk' is in the shaft of the lift 'A'")]
    [InlineData("floor: 1, air", "floor: ground, air", "8: the door 'inner': airlock: 'outer' is on another floor")]
    [InlineData("airlock: outer", "airlock: inner", "8: the door 'inner': airlock must be the name of another door")]
    [InlineData("airlock: outer", "airlock: outr", "8: the door 'inner': airlock: the site has no door 'outr'; did you")]
    [InlineData("places:", "  third: {endpoints: [[1, 3], [1, 4]], floor: 1, airlock: outer}\nplaces:",
        "9: the door 'third': airlock: one of the two is in another airlock")]
    [InlineData("[14, 4]", "[14, 3]", "7: the door 'outer': endpoints must be from 0.1 to 100 m apart")]
    [InlineData("map_topic: upper/map,", "", "3: the floor '1' needs a 'map', a 'map_topic' or a 'layout'")]
    public void A_mistake_names_its_line(string good, string bad, string cause) =>
        Assert.StartsWith($"site.yaml:{cause}", Refusal(() => Read(House.Replace(good, bad))));

    [Fact]
    public void Cabins_may_share_a_wall() => Assert.Equal(
        2, Read(House.Replace("doors:", "  B: {size: [1.6, 2], stops: {ground: [9, 9, 0], 1: [4, 8.6, 0]}}\ndoors:")).Lifts.Count);

    [Fact]
    public void Another_nodes_text_keeps_the_floors_that_it_states()
    {
        var site = SiteFile.ReadText(Works + "floors: {upper: {map_id: OG}}\nrobots: {a: {floor: ground}}\nlifts: {hoist: }", "text");

        Assert.Equal(("OG", "ground"), (site.Floors.Single().MapId, site.FloorOf("a")));
    }

    [Fact]
    public void A_layout_of_one_level_is_one_floor_with_real_doors()
    {
        var site = Read("layout: works.yaml\ndoors: {shutter: {seconds: 7}}");

        Assert.Equal((0, 0), (site.Floors.Count, site.Lifts.Count));
        Assert.Equal(new Door("shutter", new(new(5, -4.5), new(7, -4.5))) { Seconds = 7 }, site.Doors.Single());
        Assert.Empty(Read("layout: works.yaml\ndoors: {shutter: none}").Doors);
    }

    [Fact]
    public void A_layouts_levels_are_floors_and_bring_their_lifts()
    {
        var site = Read(Works + "types: {low: {layout_graph: 0}}\nlifts: {hoist: {seconds_per_floor: 9}}");

        Assert.Equal(["ground", "upper"], site.Floors.Select(floor => floor.Name));
        Assert.Equal([3, 0], site.Floors.Select(floor => floor.Layouts["low"].Edges.Count));
        Assert.Equal(("upper", "ground"), (site.FindPlace("desk").Floor, site.Doors.Single().Floor));
        Assert.Equal((2, 9), (site.Lifts.Single().Stops.Count, site.Lifts[0].SecondsPerFloor));
    }

    [Fact]
    public void A_door_that_no_lane_passes_counts_only_for_robots_that_roam()
    {
        Assert.Empty(Read(Works).Doors);
        Assert.Single(Read(Works + "types: {free: {layout: none}}").Doors);
    }

    [Fact]
    public void A_level_with_no_lanes_has_a_planner_too()
    {
        var building = BuildingFiles.Read(Read("layout: works.yaml\nlayout_graph: 2"), new FleetOptions(), Warnings.Add);

        Assert.Equal([true, false], building.Floors.Select(floor => floor.Roadmap.Vertices.Count > 0));
    }

    [Fact]
    public void Each_floor_may_have_a_route_graph_of_its_own()
    {
        var site = Read("floors: {a: {layout: graph.json}, b: {map: b.yaml}}\ntypes: {cart: }");

        Assert.Equal([2, 0], site.Floors.Select(floor => floor.Layouts.Count));
    }

    [Fact]
    public void The_maps_of_a_LIF_file_are_floors_and_an_edge_between_them_is_a_ride()
    {
        var site = Read("layout: maps.json\nlifts: {A: {size: [2, 2], stops: {m: [4, 0, 3.14], up: [4, 0, 0]}}}");

        Assert.Equal([("m", "m", "AB"), ("up", "up", "CD")],
            site.Floors.Select(floor => (floor.Name, floor.MapId, floor.Layouts[""].Edges.Single().Id)));
        Assert.Equal([("dock", "m"), ("dock/up", "up")], site.Places.Select(place => (place.Name, place.Floor)));
    }

    [Theory]
    [InlineData("layout: maps.json", "the edge 'BC' leads from the level 'm' to 'up', so it needs a lift")]
    [InlineData("layout: vague.json", "it is not clear which of its nodes share a floor")]
    [InlineData(Works + "types: {a: {layout: maps.json}}", "give a floor the same name in both files")]
    [InlineData(Works + "types: {a: {layout: graph.json}}", "graph.json names no level; put this key under its floor")]
    [InlineData(Works + "floors: {Upper: {map: a.yaml}}", "the floor 'Upper' is no level of the layout, which has")]
    [InlineData("floors: {a: {layout: maps.json}}", "it is for several levels, so name it at the top")]
    [InlineData("layout: works.yaml\ndoors: {shuter: none}", "no layout has the door 'shuter'; did you mean")]
    [InlineData("places: {a: {pose: [0, 0], floor: L1}}", "there is no floor 'L1': the site has only one")]
    public void A_floor_that_is_in_doubt_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Read(text)));

    [Theory]
    [InlineData(0.25, null)]
    [InlineData(0.4, "'shutter' and 'gate' of an airlock are 0.80 m apart, and waiting between them takes over 0.90 m")]
    [InlineData(1.5, null)]
    public void An_airlock_must_hold_each_type_that_fits_its_doors(double radius, string? fault)
    {
        var site = Read("layout: works.yaml\ndoors: {gate: {endpoints: [[5, -5.3], [7, -5.3]], airlock: shutter}}");
        var building = Building.Of(site, new FleetOptions { RobotRadius = radius, SafetyMargin = 0.05 }, _ => new(null));

        Assert.Equal(fault is null ? null : $"the doors {fault} for robots with no type", BuildingSurvey.FindFault(building));
    }

    [Fact]
    public void A_mission_has_floors_places_and_lifts()
    {
        var mission = ReadMission("""
            robots: [{name: a, start: [0, 0]}, {name: b, start: [0, 0], floor: ground}]
            jobs: [{id: j, time: 9, stops: [{pose: [1, 2], floor: 1}]}]
            events:
              - {time: 1, lift: A, in_service: false}
              - {time: 2, robot: a, goal: [5, 5], floor: ground}
              - {time: 3, robot: b, goal: desk}
            """);

        Assert.Equal(["1", "ground"], mission.Robots.Select(robot => robot.Floor));
        Assert.Equal(new LiftEvent(1, "A", false), mission.Events[0]);
        Assert.Equal(
            [(new Pose(5, 5), "ground"), (new Pose(7, 1), "1")],
            mission.Events.OfType<GoalEvent>().Select(goal => (goal.Goal, goal.Floor)));
        Assert.Equal("1", mission.Jobs.Single().Job.Stops[0].Floor);
    }

    [Theory]
    [InlineData("name: b", "jobs: []", "b: it needs a 'floor'")]
    [InlineData("name: a", "jobs: [{id: j, stops: [{pose: [1, 2]}]}]", "a stop's pose: it needs a 'floor'")]
    [InlineData("name: a", "jobs: [{id: j, stops: [{pose: [1, 2], floor: 3}]}]", "the site has no floor '3'")]
    [InlineData("name: a", "jobs: [{id: j, stops: [{place: desk, floor: 1}]}]", "goes only with a 'pose'")]
    [InlineData("name: a, goal: [1, 1]", "events: [{time: 1, lift: B, in_service: true}]", "there is no lift 'B'")]
    [InlineData("name: a, goal: [1, 1]", "events: [{time: 1, robot: a, goal: dsk}]", "did you mean 'desk'?")]
    [InlineData("name: a, goal: [1, 1]", "events: [{time: 1, robot: a, stall: 1, floor: 1}]", "goes only with a 'goal'")]
    public void A_mission_that_leaves_a_floor_in_doubt_is_refused(string robot, string more, string cause) =>
        Assert.Contains(cause, Refusal(() => ReadMission($"robots: [{{{robot}, start: [0, 0]}}]\n{more}")));

    [Fact]
    public void A_stops_floor_outlasts_its_JSON()
    {
        var job = new Job("j", [new JobStop(null, new Pose(1, 2)) { Floor = "1" }]);

        Assert.Equal(job, JobReader.Read(JsonNodes.Parse(System.Text.Encoding.UTF8.GetBytes(JobRows.TextOf(job)), "job")));
    }

    private Mission ReadMission(string text) => MissionFile.Read(Save("mission.yaml", text), Assert.Fail, Read(House));

    private Site Read(string text)
    {
        Save("works.yaml", SampleLayouts.Building);
        Save("graph.json", SampleLayouts.Nav2());
        Save("maps.json", TwoMaps);
        Save("vague.json", TwoMaps.Replace("\"A\", \"mapId\": \"m\"", "\"A\""));
        return SiteFile.Read(Save("site.yaml", text));
    }
}
