using System.Runtime.InteropServices;

namespace MaCbs.Fleet.Planning;

/// <summary>One move of one robot's route.</summary>
internal readonly record struct Claim<T>(T Robot, int Move, Segment Way);

/// <summary>Every robot's route, indexed by place. A change costs as much as the moves that differ.</summary>
/// <remarks>A move is filed under its middle. The buckets wrap round, so a floor of any size needs no more of them.</remarks>
/// <param name="footprint">The largest of any robot, in metres.</param>
internal sealed class Timetable<T>(double footprint) where T : Booking
{
    private const int Side = 256;

    private readonly List<Claim<T>>?[] buckets = new List<Claim<T>>?[Side * Side];
    private readonly double bucketSize = Math.Max(0.5, 2.5 * footprint);
    private double longestMove;

    /// <summary>Counts the claims that have been looked at, as a measure of work.</summary>
    public long ClaimsRead { get; private set; }

    /// <summary>Gives a robot a route, of which it has done the moves before <paramref name="reached"/>.</summary>
    public void Book(T robot, TimedRoute route, int reached)
    {
        var firstNew = reached;
        if (robot.IsBooked && reached >= robot.Reached && reached <= robot.Route.Last)
        {
            var parting = route.PartsFrom(robot.Route, reached);
            var isSame = parting > route.Last && parting > robot.Route.Last;
            firstNew = isSame ? parting : Math.Max(reached, parting - 1);
            Remove(robot, robot.Reached, reached - 1);
            Remove(robot, firstNew, robot.Route.Last);
        }
        else
        {
            Cancel(robot);
        }
        robot.Route = route;
        robot.Reached = reached;
        robot.IsBooked = true;
        for (var move = firstNew; move <= route.Last; move++)
        {
            var way = route.Move(move);
            longestMove = Math.Max(longestMove, way.Length);
            BucketOf(way).Add(new Claim<T>(robot, move, way));
        }
    }

    public void Cancel(T robot)
    {
        if (robot.IsBooked)
            Remove(robot, robot.Reached, robot.Route.Last);
        robot.IsBooked = false;
    }

    /// <summary>Fills <paramref name="found"/> with the other robots' moves that are too close to a way of this robot.</summary>
    /// <param name="robot">Whose way it is.</param>
    /// <param name="way">A move or a point.</param>
    /// <param name="found">Cleared first.</param>
    /// <param name="berth">Metres to add to the separation.</param>
    public List<Claim<T>> Near(T robot, Segment way, List<Claim<T>> found, double berth = 0)
    {
        found.Clear();
        var widest = robot.Model.Footprint + footprint + berth;
        var low = new Point(Math.Min(way.From.X, way.To.X) - widest, Math.Min(way.From.Y, way.To.Y) - widest);
        var high = new Point(Math.Max(way.From.X, way.To.X) + widest, Math.Max(way.From.Y, way.To.Y) + widest);
        var reach = longestMove / 2;
        var left = Cell(low.X - reach);
        var bottom = Cell(low.Y - reach);
        var columns = Math.Min(Side - 1, Cell(high.X + reach) - left);
        var rows = Math.Min(Side - 1, Cell(high.Y + reach) - bottom);
        for (var row = 0; row <= rows; row++)
        {
            for (var column = 0; column <= columns; column++)
            {
                var bucket = CollectionsMarshal.AsSpan(buckets[Index(left + column, bottom + row)]);
                ClaimsRead += 1 + bucket.Length;
                foreach (ref readonly var claim in bucket)
                {
                    if (IsOutside(claim.Way, low, high) || ReferenceEquals(claim.Robot, robot))
                        continue;
                    if (claim.Way.DistanceTo(way) < robot.SeparationFrom(claim.Robot) + berth)
                        found.Add(claim);
                }
            }
        }
        ClaimsRead += 8 * found.Count;
        return found;
    }

    private static bool IsOutside(Segment way, Point low, Point high) =>
        (way.From.X < low.X && way.To.X < low.X) || (way.From.X > high.X && way.To.X > high.X)
        || (way.From.Y < low.Y && way.To.Y < low.Y) || (way.From.Y > high.Y && way.To.Y > high.Y);

    private static int Index(long column, long row) => (int)(((row & (Side - 1)) * Side) + (column & (Side - 1)));

    private long Cell(double metres) => (long)Math.Floor(Math.Clamp(metres / bucketSize, -1e15, 1e15));

    private List<Claim<T>> BucketOf(Segment way)
    {
        var index = Index(Cell(way.Middle.X), Cell(way.Middle.Y));
        buckets[index] ??= [];
        return buckets[index]!;
    }

    private void Remove(T robot, int first, int last)
    {
        for (var move = first; move <= last; move++)
        {
            var bucket = BucketOf(robot.Route.Move(move));
            var claims = CollectionsMarshal.AsSpan(bucket);
            var slot = 0;
            while (claims[slot].Move != move || !ReferenceEquals(claims[slot].Robot, robot))
                slot++;
            claims[slot] = claims[^1];
            bucket.RemoveAt(claims.Length - 1);
        }
    }
}
