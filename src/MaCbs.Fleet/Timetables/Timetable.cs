using System.Runtime.InteropServices;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Timetables;

/// <summary>One move of one robot's route.</summary>
internal readonly record struct Claim<T>(T Robot, int Move, Motion Motion);

internal abstract partial class Booking
{
    /// <summary>Every robot's route, indexed by place. A change costs as much as the moves that differ.</summary>
    /// <remarks>A move is filed under its middle. The buckets wrap round, so a floor of any size needs no more.</remarks>
    /// <param name="footprint">That of a usual robot, in metres.</param>
    public sealed class Timetable<T>(double footprint) where T : Booking
    {
        private const int Side = 256;
        private const int WorkOfPolygons = 80;

        private readonly List<Filed>?[] buckets = new List<Filed>?[Side * Side];
        private readonly double bucketSize = Math.Max(0.5, 2.5 * footprint);
        private readonly Dictionary<Slot, List<Claim<T>>> bySlot = [];

        // No claim reaches more metres than this from its middle.
        private double longestReach;

        /// <summary>Counts the claims that have been looked at, as a measure of work.</summary>
        public long ClaimsRead { get; private set; }

        /// <summary>Gives a robot a route, of which it has done the moves before <paramref name="reached"/>.</summary>
        public void Book(T robot, TimedRoute route, int reached)
        {
            var firstNew = reached;
            if (robot.keeper == this && reached >= robot.Reached && reached <= robot.Route.Last)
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
            robot.keeper = this;
            for (var move = firstNew; move <= route.Last; move++)
                File(new Claim<T>(robot, move, route.MotionOf(move)));
        }

        /// <summary>Makes a waypoint of a booked robot's route its last released one.</summary>
        public void Release(T robot, int waypoint)
        {
            if (robot.keeper != this || waypoint < robot.Reached || waypoint > robot.Route.Last)
                throw new InvalidOperationException($"{robot.Name} has no waypoint {waypoint} ahead of it");
            robot.LastReleased = waypoint;
        }

        public void Cancel(T robot)
        {
            if (robot.keeper == this)
                Remove(robot, robot.Reached, robot.Route.Last);
            robot.keeper = null;
        }

        public Trial<T> BeginTrial() => new((robot, route) => Book(robot, route, robot.Reached));

        public List<Claim<T>> ClaimsOn(Slot slot)
        {
            if (!bySlot.ContainsKey(slot))
                bySlot[slot] = [];
            return bySlot[slot];
        }

        /// <summary>Fills <paramref name="found"/> with the other robots' moves that conflict with a motion.</summary>
        /// <param name="robot">Whose motion it is, or null.</param>
        /// <param name="motion">A move, or standing.</param>
        /// <param name="found">Cleared first.</param>
        /// <param name="berth">If more than 0, the robots count as discs that need so many more metres.</param>
        public List<Claim<T>> Near(T? robot, Motion motion, List<Claim<T>> found, double berth = 0)
        {
            found.Clear();
            var box = Box.Round(motion, berth);
            var left = Cell(box.Left - longestReach);
            var bottom = Cell(box.Bottom - longestReach);
            var columns = Math.Min(Side - 1, Cell(box.Right + longestReach) - left);
            var rows = Math.Min(Side - 1, Cell(box.Top + longestReach) - bottom);
            for (var row = 0; row <= rows; row++)
            {
                for (var column = 0; column <= columns; column++)
                {
                    var bucket = CollectionsMarshal.AsSpan(buckets[Index(left + column, bottom + row)]);
                    ClaimsRead += 1 + bucket.Length;
                    foreach (ref readonly var filed in bucket)
                    {
                        if (!box.Overlaps(filed.Box) || ReferenceEquals(filed.Claim.Robot, robot))
                            continue;
                        ref readonly var mine = ref motion.Envelope;
                        ref readonly var theirs = ref filed.Claim.Motion.Envelope;
                        var isNear = berth > 0
                            ? mine.Spine.IsCloserThan(mine.Reach + theirs.Reach + berth, theirs.Spine)
                            : mine.Overlaps(theirs);
                        if (isNear)
                            found.Add(filed.Claim);
                        if (!mine.IsCapsule || !theirs.IsCapsule)
                            ClaimsRead += WorkOfPolygons;
                    }
                }
            }
            foreach (var slot in motion.Resources.OnTheWay)
                AddHolders(slot, robot, found);
            ClaimsRead += 8 * found.Count;
            return found;
        }

        private static int Index(long column, long row) => (int)(((row & (Side - 1)) * Side) + (column & (Side - 1)));

        private void File(Claim<T> claim)
        {
            var motion = claim.Motion;
            longestReach = Math.Max(longestReach, (motion.Way.Length / 2) + motion.Envelope.Reach);
            BucketOf(motion).Add(new Filed(Box.Round(motion, 0), claim));
            foreach (var slot in motion.Resources.OnTheWay)
                ClaimsOn(slot).Add(claim);
        }

        private void AddHolders(Slot slot, T? robot, List<Claim<T>> found)
        {
            var known = found.Count;
            foreach (var claim in ClaimsOn(slot))
            {
                var index = found.FindIndex(0, known, each => each.Robot == claim.Robot && each.Move == claim.Move);
                if (!ReferenceEquals(claim.Robot, robot) && index < 0)
                    found.Add(claim);
            }
        }

        private long Cell(double metres) => (long)Math.Floor(Math.Clamp(metres / bucketSize, -1e15, 1e15));

        private List<Filed> BucketOf(Motion motion)
        {
            var middle = motion.Way.Middle;
            var index = Index(Cell(middle.X), Cell(middle.Y));
            buckets[index] ??= [];
            return buckets[index]!;
        }

        private void Remove(T robot, int first, int last)
        {
            for (var move = first; move <= last; move++)
                Remove(robot, move);
        }

        private void Remove(T robot, int move)
        {
            var motion = robot.Route.MotionOf(move);
            var bucket = BucketOf(motion);
            var filed = CollectionsMarshal.AsSpan(bucket);
            var index = 0;
            while (filed[index].Claim.Move != move || !ReferenceEquals(filed[index].Claim.Robot, robot))
                index++;
            filed[index] = filed[^1];
            bucket.RemoveAt(filed.Length - 1);
            foreach (var slot in motion.Resources.OnTheWay)
                RemoveHolder(slot, robot, move);
        }

        private void RemoveHolder(Slot slot, T robot, int move) =>
            ClaimsOn(slot).RemoveAll(claim => claim.Move == move && ReferenceEquals(claim.Robot, robot));

        private readonly record struct Filed(Box Box, Claim<T> Claim);
    }

    /// <summary>Bounds an envelope in few bytes, so that most claims are passed over without a look at their motions.</summary>
    private readonly record struct Box(float Left, float Bottom, float Right, float Top)
    {
        public static Box Round(Motion motion, double berth)
        {
            var (from, to) = motion.Way;
            var reach = motion.Envelope.Reach + berth;
            return new Box(
                (float)(Math.Min(from.X, to.X) - reach),
                (float)(Math.Min(from.Y, to.Y) - reach),
                (float)(Math.Max(from.X, to.X) + reach),
                (float)(Math.Max(from.Y, to.Y) + reach));
        }

        // Rounding keeps the order of two numbers or makes them equal, so it hides no overlap.
        public bool Overlaps(in Box other) =>
            Left <= other.Right & other.Left <= Right & Bottom <= other.Top & other.Bottom <= Top;
    }
}
