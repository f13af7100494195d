using System.Runtime.InteropServices;

namespace MaCbs.Fleet.Planning;

/// <summary>One move of one robot's route.</summary>
internal readonly record struct Claim<T>(T Robot, int Move, Space Space);

/// <summary>Every robot's route, indexed by place. A change costs as much as the moves that differ.</summary>
/// <remarks>A move is filed under its middle. The buckets wrap round, so a floor of any size needs no more of them.</remarks>
/// <param name="footprint">That of a usual robot, in metres.</param>
internal sealed class Timetable<T>(double footprint) where T : Booking
{
    private const int Side = 256;
    private const int WorkOfPolygons = 20;

    private readonly List<Claim<T>>?[] buckets = new List<Claim<T>>?[Side * Side];
    private readonly double bucketSize = Math.Max(0.5, 2.5 * footprint);
    private readonly Dictionary<Slot, List<Claim<T>>> bySlot = [];
    private double longestMove;
    private double largestFootprint;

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
        largestFootprint = Math.Max(largestFootprint, robot.Model.Footprint);
        for (var move = firstNew; move <= route.Last; move++)
        {
            var claim = new Claim<T>(robot, move, route.SpaceOf(move));
            longestMove = Math.Max(longestMove, claim.Space.Way.Length);
            BucketOf(claim.Space.Way).Add(claim);
            foreach (var slot in claim.Space.Leg?.Slots ?? [])
                ClaimsOn(slot).Add(claim);
        }
    }

    public void Cancel(T robot)
    {
        if (robot.IsBooked)
            Remove(robot, robot.Reached, robot.Route.Last);
        robot.IsBooked = false;
    }

    public List<Claim<T>> ClaimsOn(Slot slot)
    {
        if (!bySlot.ContainsKey(slot))
            bySlot[slot] = [];
        return bySlot[slot];
    }

    /// <summary>Fills <paramref name="found"/> with the other robots' moves that meet a space of this robot.</summary>
    /// <param name="robot">Whose space it is.</param>
    /// <param name="space">That of a move, or of standing.</param>
    /// <param name="found">Cleared first.</param>
    /// <param name="berth">If more than 0, the robots count as discs that need so many more metres.</param>
    public List<Claim<T>> Near(T robot, in Space space, List<Claim<T>> found, double berth = 0)
    {
        found.Clear();
        var way = space.Way;
        var widest = robot.Model.Footprint + largestFootprint + berth;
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
                    if (IsOutside(claim.Space.Way, low, high) || ReferenceEquals(claim.Robot, robot))
                        continue;
                    var isNear = berth > 0
                        ? claim.Space.Way.DistanceTo(way) < robot.SeparationFrom(claim.Robot) + berth
                        : robot.Touches(space, claim.Robot, claim.Space);
                    if (isNear)
                        found.Add(claim);
                    if ((space.Leg?.Sweep ?? claim.Space.Leg?.Sweep) is not null)
                        ClaimsRead += WorkOfPolygons;
                }
            }
        }
        foreach (var slot in space.Leg?.Slots ?? [])
            AddHolders(slot, robot, found);
        ClaimsRead += 8 * found.Count;
        return found;
    }

    private static bool IsOutside(Segment way, Point low, Point high) =>
        (way.From.X < low.X && way.To.X < low.X) || (way.From.X > high.X && way.To.X > high.X)
        || (way.From.Y < low.Y && way.To.Y < low.Y) || (way.From.Y > high.Y && way.To.Y > high.Y);

    private static int Index(long column, long row) => (int)(((row & (Side - 1)) * Side) + (column & (Side - 1)));

    private static void Remove(List<Claim<T>> list, T robot, int move)
    {
        var claims = CollectionsMarshal.AsSpan(list);
        var index = 0;
        while (claims[index].Move != move || !ReferenceEquals(claims[index].Robot, robot))
            index++;
        claims[index] = claims[^1];
        list.RemoveAt(claims.Length - 1);
    }

    private void AddHolders(Slot slot, T robot, List<Claim<T>> found)
    {
        var known = found.Count;
        foreach (var claim in ClaimsOn(slot))
        {
            if (!ReferenceEquals(claim.Robot, robot) && found.FindIndex(0, known, each => each.Robot == claim.Robot && each.Move == claim.Move) < 0)
                found.Add(claim);
        }
    }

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
            var space = robot.Route.SpaceOf(move);
            Remove(BucketOf(space.Way), robot, move);
            foreach (var slot in space.Leg?.Slots ?? [])
                Remove(ClaimsOn(slot), robot, move);
        }
    }
}
