namespace MaCbs.Cli.Tests;

/// <summary>Two rooms of 3 m by 3 m, with a passage of 1 m between them, and what robots do there.</summary>
internal static class Hall
{
    /// <summary>The passage is closed until the 45th second.</summary>
    public const string GatedSite = "zones: {gate: {polygon: [[4.5, 1], [5.5, 1], [5.5, 2], [4.5, 2]], closed: true}}";

    public const string GatedMission = """
        robots: [{name: west, start: [1.5, 1.5, 0], goal: [8.5, 1.5, 0]}]
        events: [{time: 45, zone: gate, closed: false}]
        """;

    public const string WorkSite = """
        types: {cart: {battery: {seconds: 2000, charge_seconds: 30}}}
        robots: {worker: {type: cart}, flat: {type: cart}, spare: {}}
        places:
          a: {pose: [1.5, 1.5]}
          b: {pose: [8.5, 1.5]}
          plug: {pose: [0.5, 0.5], kind: charger}
          bay: {pose: [0.5, 2.5], kind: parking}
        """;

    /// <summary>One robot dwells for 20 s, one charges for 27 s, and one is parked all along.</summary>
    public const string WorkMission = """
        robots:
          - {name: worker, start: [2, 1.5, 0]}
          - {name: flat, start: [0.5, 0.5, 0], charge: 0.1}
          - {name: spare, start: [0.5, 2.5, 0]}
        jobs: [{id: j, robot: worker, stops: [{place: a, dwell: 20}, {place: b}]}]
        """;

    /// <summary>Writes the map into a folder, and returns its path.</summary>
    public static string SaveMap(string folder) =>
        SaveGrid(folder, "hall", 100, 30, 0.1, (x, y) => x is >= 30 and < 70 && y is (< 10 or >= 20) ? 0 : 254);

    /// <param name="shadeAt">From a cell's column and its row, counted from the bottom.</param>
    public static string SaveGrid(
        string folder, string name, int width, int height, double resolution, Func<int, int, int> shadeAt, string mode = "trinary")
    {
        var shades = Enumerable.Range(0, width * height).Select(cell => shadeAt(cell % width, height - 1 - (cell / width)));
        File.WriteAllText(Path.Join(folder, $"{name}.pgm"), $"P2 {width} {height} 255 {string.Join(' ', shades)}\n");
        var path = Path.Join(folder, $"{name}.yaml");
        File.WriteAllText(path, $"{{image: {name}.pgm, mode: {mode}, resolution: {resolution}, origin: [0, 0, 0], "
            + "negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}");
        return path;
    }
}
