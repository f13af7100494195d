namespace MaCbs.Fleet.Jobs;

/// <summary>A row and a column that may be matched, and what that gains.</summary>
internal readonly record struct Pairing(int Row, int Column, double Gain);

/// <summary>
/// The assignment problem on a sparse graph, by the Hungarian method with shortest augmenting paths (Kuhn, 1955; Jonker and
/// Volgenant, 1987).
/// </summary>
/// <remarks>Each row has a spare column of its own, which gains nothing and stands for no match.</remarks>
internal sealed class Matching
{
    public const int None = -1;

    private readonly ILookup<int, Pairing> byRow;
    private readonly int columns;
    private readonly double[] price;
    private readonly Pairing?[] matched;
    private readonly double[] distance;
    private readonly (int Before, Pairing By)[] way;
    private readonly bool[] isSettled;
    private readonly List<int> reached = [];
    private readonly PriorityQueue<int, (double Distance, int Column)> open = new();

    private Matching(int rows, int columns, IEnumerable<Pairing> pairings)
    {
        this.columns = columns;
        var spares = Enumerable.Range(0, rows).Select(row => new Pairing(row, columns + row, 0));
        byRow = pairings.Where(pairing => pairing.Gain > 0).Concat(spares).ToLookup(pairing => pairing.Row);
        price = new double[columns + rows];
        matched = new Pairing?[price.Length];
        distance = [.. price.Select(_ => double.PositiveInfinity)];
        way = new (int, Pairing)[price.Length];
        isSettled = new bool[price.Length];
        for (var row = 0; row < rows; row++)
            Add(row);
    }

    private IEnumerable<Pairing> Pairs => matched.Take(columns).OfType<Pairing>();

    /// <summary>For each row its column, or <see cref="None"/>, so that the sum of the gains is greatest.</summary>
    /// <param name="pairings">No other pair is matched, and none whose gain is 0 or less.</param>
    public static int[] OfGreatestGain(int rows, int columns, IEnumerable<Pairing> pairings)
    {
        // A row that is left over has searched all that it can reach, so the smaller side is taken for the rows.
        var pairs = rows <= columns
            ? new Matching(rows, columns, pairings).Pairs
            : new Matching(columns, rows, pairings.Select(Transposed)).Pairs.Select(Transposed);
        var columnOf = Enumerable.Repeat(None, rows).ToArray();
        foreach (var pair in pairs)
            columnOf[pair.Row] = pair.Column;
        return columnOf;
    }

    private static Pairing Transposed(Pairing pairing) => new(pairing.Column, pairing.Row, pairing.Gain);

    private void Add(int row)
    {
        Relax(row, None, 0);
        var end = TakeNearest();
        while (matched[end] is { } holder)
        {
            isSettled[end] = true;
            Relax(holder.Row, end, distance[end] + holder.Gain + price[end]);
            end = TakeNearest();
        }
        var length = distance[end];
        for (var column = end; column != None; column = way[column].Before)
            matched[column] = way[column].By;
        foreach (var column in reached)
        {
            price[column] += isSettled[column] ? distance[column] - length : 0;
            distance[column] = double.PositiveInfinity;
            isSettled[column] = false;
        }
        reached.Clear();
        open.Clear();
    }

    /// <summary>Offers each open column of a row the way through that row.</summary>
    private void Relax(int row, int via, double offset)
    {
        foreach (var pairing in byRow[row])
        {
            var column = pairing.Column;
            var through = offset - pairing.Gain - price[column];
            if (isSettled[column] || through >= distance[column])
                continue;
            if (double.IsPositiveInfinity(distance[column]))
                reached.Add(column);
            distance[column] = through;
            way[column] = (via, pairing);
            open.Enqueue(column, (through, column));
        }
    }

    private int TakeNearest()
    {
        var column = open.Dequeue();
        while (isSettled[column])
            column = open.Dequeue();
        return column;
    }
}
