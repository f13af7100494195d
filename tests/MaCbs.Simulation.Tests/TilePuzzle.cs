namespace MaCbs.Simulation.Tests;

internal readonly record struct Tile(int X, int Y)
{
    /// <summary>The next tile in a direction, which counts quarter turns from the x axis.</summary>
    public Tile Towards(int direction) => direction switch
    {
        0 => new(X + 1, Y),
        1 => new(X, Y + 1),
        2 => new(X - 1, Y),
        _ => new(X, Y - 1),
    };

    public IEnumerable<Tile> Neighbours() => Enumerable.Range(0, 4).Select(Towards);
}

internal readonly record struct Stand(Tile Tile, int Facing);

/// <param name="IsLong">Whether it drives only ahead and back, and turns only with four empty tiles round it.</param>
/// <param name="Goal">Null for an idle robot.</param>
internal sealed record Piece(bool IsLong, Stand Start, Stand? Goal);

/// <summary>
/// A few robots on a few tiles, under random zones, with a breadth-first search of their configurations that knows
/// nothing of the planner. One robot moves at a time, from the middle of a tile to the middle of another.
/// </summary>
internal sealed class TilePuzzle
{
    private const int Columns = 5;
    private const int Rows = 3;

    private readonly List<Tile> tiles = [new(2, 1)];

    public TilePuzzle(Random random)
    {
        var size = 6 + random.Next(5);
        while (tiles.Count < size)
        {
            var tile = new Tile(random.Next(Columns), random.Next(Rows));
            var touching = tile.Neighbours().Count(tiles.Contains);
            if (!tiles.Contains(tile) && (touching == 1 || (touching > 1 && random.Next(6) == 0)))
                tiles.Add(tile);
        }
        OneWay = random.Next(2) == 0 ? new Stand(Any(), random.Next(4)) : null;
        NoWaiting = random.Next(3) == 0 ? Any() : null;
        var first = Any();
        ForOne = random.Next(3) == 0 ? [first, first.Neighbours().First(tiles.Contains)] : [];

        var count = 2 + random.Next(2);
        var travellers = random.Next(2) == 0 ? 1 : count;
        var starts = Places();
        var goals = travellers == 1 ? starts[count..] : Places();
        Pieces = [.. Enumerable.Range(0, count).Select(robot => new Piece(
            random.Next(4) == 0,
            new Stand(starts[robot], random.Next(4)),
            robot < travellers ? new Stand(goals[robot], random.Next(4)) : null))];

        Tile Any() => tiles[random.Next(tiles.Count)];

        Tile[] Places() => [.. tiles.Where(tile => tile != NoWaiting).OrderBy(_ => random.Next())];
    }

    public Piece[] Pieces { get; }

    public Stand? OneWay { get; }

    public Tile? NoWaiting { get; }

    /// <summary>The tiles of a zone with a capacity of one.</summary>
    public Tile[] ForOne { get; }

    public string Drawing => string.Join('\n', Enumerable.Range(0, Rows).Reverse().Select(y =>
        string.Concat(Enumerable.Range(0, Columns).Select(x => tiles.Contains(new Tile(x, y)) ? '.' : '#'))));

    /// <summary>
    /// Whether it has a solution, in which the first robot needs another to move, and no zone is a trap.
    /// </summary>
    public bool IsKnotty()
    {
        Stand[] start = [.. Pieces.Select(piece => piece.Start)];
        Tile[] wanted = [.. Pieces.Select(piece => (piece.Goal ?? piece.Start).Tile)];
        return start.Count(stand => ForOne.Contains(stand.Tile)) <= 1
            && wanted.Count(ForOne.Contains) <= 1
            && HasNoTrap()
            && !Reachable(start, Pieces, movers: 1).Any(stands => IsAt(Pieces[0], stands[0], Pieces[0].Goal.Value))
            && Reachable(start, Pieces, Pieces.Length).Any(stands => Pieces.Zip(stands).All(IsDone));
    }

    private static bool IsAt(Piece piece, Stand stand, Stand goal) =>
        piece.IsLong ? stand == goal : stand.Tile == goal.Tile;

    // An idle robot may end anywhere from which it could get back.
    private bool IsDone((Piece Piece, Stand Stand) each) => each.Piece.Goal is { } goal
        ? IsAt(each.Piece, each.Stand, goal)
        : Reachable([each.Stand], [each.Piece], 1).Any(stands => IsAt(each.Piece, stands[0], each.Piece.Start));

    private bool HasNoTrap()
    {
        var places = tiles.FindAll(tile => tile != NoWaiting);
        Piece[] disc = [new(false, default, null)];
        return places.TrueForAll(tile => Reachable([new Stand(tile, 0)], disc, 1).Count() == places.Count)
            && (NoWaiting is not { } crossing || OneWay?.Tile != crossing);
    }

    private IEnumerable<Stand[]> Reachable(Stand[] start, Piece[] pieces, int movers)
    {
        HashSet<int> seen = [KeyOf(start)];
        var open = new Queue<Stand[]>([start]);
        while (open.TryDequeue(out var stands))
        {
            yield return stands;
            for (var robot = 0; robot < movers; robot++)
            {
                var others = stands.Where((_, other) => other != robot).Select(stand => stand.Tile).ToArray();
                foreach (var stand in Moves(stands[robot], pieces[robot].IsLong, others))
                {
                    Stand[] next = [.. stands[..robot], stand, .. stands[(robot + 1)..]];
                    var isNew = seen.Add(KeyOf(next));
                    if (isNew)
                        open.Enqueue(next);
                }
            }
        }
    }

    private static int KeyOf(Stand[] stands) =>
        stands.Aggregate(0, (key, stand) =>
            (((((key * Rows) + stand.Tile.Y) * Columns) + stand.Tile.X) * 4) + stand.Facing);

    private IEnumerable<Stand> Moves(Stand stand, bool isLong, Tile[] others)
    {
        if (isLong && stand.Tile.Neighbours().All(tile => tiles.Contains(tile) && !others.Contains(tile)))
            yield return stand with { Facing = (stand.Facing + 1) % 4 };
        foreach (var tile in Steps(stand.Tile))
        {
            foreach (var end in tile == NoWaiting ? Steps(tile) : [tile])
                yield return stand with { Tile = end };
        }

        IEnumerable<Tile> Steps(Tile tile) => Enumerable.Range(0, 4)
            .Where(direction => (!isLong || direction % 2 == stand.Facing % 2) && MayStep(tile, direction, others))
            .Select(tile.Towards);
    }

    private bool MayStep(Tile from, int direction, Tile[] others)
    {
        var to = from.Towards(direction);
        var isAgainst = OneWay is var (tile, facing) && (tile == from || tile == to) && direction == (facing + 2) % 4;
        var isFull = ForOne.Contains(to) && others.Any(ForOne.Contains);
        return tiles.Contains(to) && !others.Contains(to) && !isAgainst && !isFull;
    }
}
