namespace MaCbs.Fleet.Graphs;

/// <summary>
/// Prices driving on the left of an aisle, so that robots seldom meet head on. These are highways (Cohen et al. 2015)
/// that follow from the walls. They are only a price, so a robot still takes the left where that saves enough.
/// </summary>
internal static class KeepingRight
{
    // Of a lane's seconds at full speed.
    private const double ShareOnLeft = 0.5;

    // A wall that is more lanes off says nothing of the side that a robot is on.
    private const int MostBeside = 3;

    // Radians within which two edges are parallel.
    private const double Parallel = 0.01;

    /// <summary>The lanes, each with its price. All of a straight run have the side that most of them are on.</summary>
    public static Lane[] Priced(Lane[] lanes, Roadmap roadmap, Func<double, double> secondsOf)
    {
        Dictionary<(int From, int To), bool> isOnLeft = [];
        return Array.ConvertAll(lanes, lane =>
        {
            if (!isOnLeft.ContainsKey((lane.From, lane.To)))
                JudgeRun(lane.From, lane.To, roadmap, isOnLeft);
            var price = isOnLeft[(lane.From, lane.To)] ? ShareOnLeft * secondsOf(roadmap.Between(lane.From, lane.To).Length) : 0;
            return lane with { Price = lane.Price + (float)price };
        });
    }

    private static void JudgeRun(int from, int to, Roadmap roadmap, Dictionary<(int From, int To), bool> isOnLeft)
    {
        var ahead = roadmap.Vertices[to] - roadmap.Vertices[from];
        List<int> run = [.. Line(from, ahead * -1, roadmap).Reverse(), from, to, .. Line(to, ahead, roadmap)];
        var right = new Point(ahead.Y, -ahead.X);
        var votes = run.Sum(vertex => Math.Sign(Beside(vertex, right) - Beside(vertex, right * -1)));
        foreach (var (first, second) in run.Zip(run.Skip(1)))
        {
            isOnLeft[(first, second)] = votes > 0;
            isOnLeft[(second, first)] = votes < 0;
        }

        int Beside(int vertex, Point side) => Line(vertex, side, roadmap).Take(MostBeside).Count();
    }

    /// <summary>The vertices that edges lead to from one, straight on in a direction.</summary>
    private static IEnumerable<int> Line(int vertex, Point direction, Roadmap roadmap)
    {
        for (var next = Next(vertex, direction, roadmap); next is not null; next = Next(next.Value, direction, roadmap))
            yield return next.Value;
    }

    private static int? Next(int vertex, Point direction, Roadmap roadmap)
    {
        foreach (var neighbour in roadmap.Graph.Neighbours(vertex))
        {
            var edge = roadmap.Vertices[neighbour] - roadmap.Vertices[vertex];
            if (Math.Abs(direction.Cross(edge)) < Parallel * direction.Dot(edge))
                return neighbour;
        }
        return null;
    }
}
