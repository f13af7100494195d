namespace MaCbs.Fleet.Jobs;

/// <summary>The assignment problem, by the Hungarian method with shortest augmenting paths (Kuhn, 1955; Jonker and Volgenant, 1987).</summary>
internal static class Matching
{
    public const int None = -1;

    /// <summary>For each row its column, or <see cref="None"/>, so that the sum of the gains is greatest. A gain of 0 or less forbids a pair.</summary>
    public static int[] OfGreatestGain(double[,] gains)
    {
        var rows = gains.GetLength(0);
        var columns = gains.GetLength(1);
        var columnOf = rows <= columns
            ? Solve(rows, columns, (row, column) => -Math.Max(0, gains[row, column]))
            : Invert(Solve(columns, rows, (column, row) => -Math.Max(0, gains[row, column])), rows);
        return [.. columnOf.Select((column, row) => column != None && gains[row, column] > 0 ? column : None)];
    }

    private static int[] Invert(int[] partners, int count)
    {
        var inverse = Enumerable.Repeat(None, count).ToArray();
        foreach (var (index, partner) in partners.Index().Where(each => each.Item != None))
            inverse[partner] = index;
        return inverse;
    }

    /// <summary>Matches every row. There must be at least as many columns.</summary>
    private static int[] Solve(int rows, int columns, Func<int, int, double> cost)
    {
        var price = new double[columns];
        var rowOf = Enumerable.Repeat(None, columns).ToArray();
        var distance = new double[columns];
        var before = new int[columns];
        var isSettled = new bool[columns];
        for (var row = 0; row < rows; row++)
        {
            Array.Fill(distance, double.PositiveInfinity);
            Array.Fill(isSettled, false);
            var column = Relax(row, None, 0);
            while (rowOf[column] != None)
            {
                isSettled[column] = true;
                column = Relax(rowOf[column], column, distance[column] - (cost(rowOf[column], column) - price[column]));
            }
            for (var other = 0; other < columns; other++)
                price[other] += isSettled[other] ? distance[other] - distance[column] : 0;
            for (; before[column] != None; column = before[column])
                rowOf[column] = rowOf[before[column]];
            rowOf[column] = row;
        }
        return Invert(rowOf, rows);

        // Offers each open column the way through one row, and returns the nearest of them.
        int Relax(int row, int via, double offset)
        {
            var nearest = None;
            for (var column = 0; column < columns; column++)
            {
                if (isSettled[column])
                    continue;
                var through = offset + cost(row, column) - price[column];
                if (through < distance[column])
                {
                    distance[column] = through;
                    before[column] = via;
                }
                if (nearest == None || distance[column] < distance[nearest])
                    nearest = column;
            }
            return nearest;
        }
    }
}
