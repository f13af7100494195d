using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// One seeded <see cref="TilePuzzle"/> that has a solution, as a live fleet on a floor of square metres.
/// </summary>
internal sealed class TileDay : Day
{
    private static readonly TypeSettings Cart =
        new("cart") { Outline = Sites.Box(0.42, 0.42, 0.25), MaxReverseSpeed = 0.3 };

    private static readonly TypeSettings[] Nimble =
    [
        null,
        new("wide") { Radius = 0.3 },
        new("tote") { Outline = Sites.Box(0.28, 0.28, 0.25) },
    ];

    private readonly string drawing;

    public TileDay(int seed) : base(seed)
    {
        var puzzle =
            Enumerable.Range(0, int.MaxValue).Select(_ => new TilePuzzle(Random)).First(each => each.IsKnotty());
        drawing = puzzle.Drawing;
        var types = puzzle.Pieces.Select(piece => piece.IsLong ? Cart : Nimble[Random.Next(Nimble.Length)]).ToList();
        var site = Sites.Of(types, [.. ZonesOf(puzzle)]);
        Planner = Sites.Planner(drawing, site);
        var robots = puzzle.Pieces.Select((piece, index) =>
            new MissionRobot($"robot{index + 1}", PoseOf(piece.Start), piece.Goal is { } goal
                ? PoseOf(goal) : null, []));
        Mission = new Mission([.. robots], []);
        Referee = new Referee(drawing, site, Mission);
        Mishaps = new Mishaps();
    }

    public override string Name => $"{base.Name} ({drawing.Replace('\n', '/')})";

    private static Pose PoseOf(Stand stand) =>
        new(stand.Tile.X + 0.5, stand.Tile.Y + 0.5, Pose.Turn(0, stand.Facing * Math.PI / 2));

    private static IEnumerable<Zone> ZonesOf(TilePuzzle puzzle)
    {
        if (puzzle.OneWay is { } oneWay)
            yield return Over("one way", [oneWay.Tile]) with { OneWay = PoseOf(oneWay).Yaw };
        if (puzzle.NoWaiting is { } crossing)
            yield return Over("crossing", [crossing]) with { NoWaiting = true };
        if (puzzle.ForOne is not [])
            yield return Over("for one", puzzle.ForOne) with { Capacity = 1 };
    }

    private static Zone Over(string name, Tile[] tiles) => Sites.Zone(
        name,
        tiles.Min(tile => tile.X) + 0.1,
        tiles.Min(tile => tile.Y) + 0.1,
        tiles.Max(tile => tile.X) + 0.9,
        tiles.Max(tile => tile.Y) + 0.9);
}
