namespace MaCbs.Formats.Tests;

/// <summary>One small layout in each format. The arguments are put among the keys of an element.</summary>
internal static class SampleLayouts
{
    /// <summary>
    /// A quarter circle of 2 m about (0, 2), from (0, 0) to (2, 2).
    /// </summary>
    public const string Quarter = """
        "trajectory": {"degree": 2, "knotVector": [0, 0, 0, 1, 1, 1],
          "controlPoints": [{"x": 0, "y": 0}, {"x": 2, "y": 0, "weight": 0.7071067811865476}, {"x": 2, "y": 2}]}
        """;

    /// <summary>Two levels at 20 pixels a metre. The upper is drawn twice as large, and turned by a quarter.</summary>
    public const string Building = """
        name: works
        levels:
          ground:
            elevation: 0
            vertices:
              - [0, 0, 0, ""]
              - [200, 0, 0, ""]
              - [20, 40, 0, bay, {is_parking_spot: [4, true], is_charger: [4, true], dock_name: [1, plug]}]
              - [120, 40, 0, "", {is_passthrough_point: [4, true], mutex: [1, gate]}]
              - [120, 140, 0, press]
              - [100, 90, 0, ""]
              - [140, 90, 0, ""]
              - [220, 40, 0, ""]
              - [20, 140, 0, store, {is_parking_spot: [4, true]}]
            measurements:
              - [0, 1, {distance: [3, 10]}]
            fiducials: [[0, 0, a], [200, 0, b]]
            doors:
              - [5, 6, {name: [1, shutter]}]
            lanes:
              - [2, 3, {bidirectional: [4, true], graph_idx: [2, 0], orientation: [1, forward], speed_limit: [3, 0]}]
              - [3, 4, {bidirectional: [4, false], graph_idx: [2, 0], speed_limit: [3, 0.4], mutex: [1, gate]}]
              - [4, 8, {bidirectional: [4, true], graph_idx: [2, 1], orientation: [1, ""], mutex: [1, ""]}]
              - [3, 7, {bidirectional: [4, true], graph_idx: [2, 2]}]
              - [2, 8, {graph_idx: [2, 3]}]
          upper:
            elevation: 4
            vertices: [[920, 940, 0, ""], [920, 540, 0, desk]]
            fiducials: [[1000, 500, a], [1000, 900, b]]
            lanes:
              - [0, 1, {graph_idx: [2, 3]}]
        lifts:
          hoist: {x: 220, y: 40, yaw: 0, width: 2, depth: 3, level_doors: {ground: [front], upper: [front]}}
        """;

    /// <summary>What Open-RMF would generate for graph 0 of <see cref="Building"/>.</summary>
    public const string Graph = """
        building_name: works
        doors:
          shutter: {endpoints: [[5, -4.5], [7, -4.5]], map: ground}
        levels:
          ground:
            lanes:
            - [0, 1, {orientation_constraint: forward, undock_name: plug}]
            - [1, 0, {orientation_constraint: backward, dock_name: plug}]
            - [1, 2, {is_bidirectional: false, speed_limit: 0.4, mutex: gate, door_name: shutter}]
            vertices:
            - [1.0, -2.0, {name: bay, is_parking_spot: true, is_charger: true, dock_name: plug}]
            - [6.0, -2.0, {name: '', is_passthrough_point: true, mutex: gate}]
            - [6.0, -7.0, {name: press}]
          upper: {lanes: [], vertices: []}
        lifts:
          hoist: {dims: [2, 3], position: [11.0, -2.0, 0.0]}
        """;

    /// <summary>The nodes 1 and 2, 5 m apart, and an edge each way. The arguments are for node 2 and edge 10.</summary>
    public static string Nav2(string edge = "", string node = "") => $$$"""
        {"type": "FeatureCollection", "features": [
          {"properties": {"id": 10, "startid": 1, "endid": 2 {{{More(edge)}}} },
           "geometry": {"type": "LineString", "coordinates": [[9, 9], [8, 8]]}},
          {"properties": {"id": 11, "startid": 2, "endid": 1}, "geometry": {"type": "MultiLineString"}},
          {"properties": {"id": 1, "frame": "map"}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
          {"properties": {"id": 2 {{{More(node)}}} }, "geometry": {"type": "Point", "coordinates": [3, 4, 0]}}
        ]}
        """;

    /// <summary>
    /// A at (0, 0) and B at (2, 2) with an edge each way, for fork and cart, and a spur to C for cart. The station dock
    /// is at B and C. The arguments are for fork, on the edge AB and the node B.
    /// </summary>
    public static string Lif(string edge = "", string node = "") => $$$"""
        {"metaInformation": {"lifVersion": "1.0.0"}, "layouts": [{"layoutId": "hall",
          "nodes": [
            {"nodeId": "A", "mapId": "m", "nodePosition": {"x": 0, "y": 0},
             "vehicleTypeNodeProperties": [{"vehicleTypeId": "fork"}, {"vehicleTypeId": "cart"}]},
            {"nodeId": "B", "mapId": "m", "nodePosition": {"x": "2.0", "y": 2},
             "vehicleTypeNodeProperties": [{"vehicleTypeId": "fork" {{{More(node)}}} }, {"vehicleTypeId": "cart"}]},
            {"nodeId": "C", "mapId": "m", "nodePosition": {"x": 6, "y": 2},
             "vehicleTypeNodeProperties": [{"vehicleTypeId": "cart"}]}],
          "edges": [
            {"edgeId": "AB", "startNodeId": "A", "endNodeId": "B",
             "vehicleTypeEdgeProperties": [{"vehicleTypeId": "fork" {{{More(edge)}}} }, {"vehicleTypeId": "cart"}]},
            {"edgeId": "BA", "startNodeId": "B", "endNodeId": "A",
             "vehicleTypeEdgeProperties": [{"vehicleTypeId": "fork"}, {"vehicleTypeId": "cart"}]},
            {"edgeId": "BC", "startNodeId": "B", "endNodeId": "C",
             "vehicleTypeEdgeProperties": [{"vehicleTypeId": "cart", "rotationAllowed": true}]}],
          "stations": [{"stationId": "dock", "interactionNodeIds": ["B", "C"]}]}]}
        """;

    /// <summary>Single quotes stand for double ones, which keeps a test's JSON readable.</summary>
    private static string More(string members) => members == "" ? "" : ", " + members.Replace('\'', '"');
}
