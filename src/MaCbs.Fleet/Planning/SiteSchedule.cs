using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Scheduling;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Planning;

/// <summary>Turns whole routes into plans: who waits for whom, and times that keep to each robot's limits.</summary>
internal sealed class SiteSchedule
{
    private readonly List<Draft> drafts;

    public SiteSchedule(Terrains terrains, IReadOnlyList<RobotTask> tasks, IReadOnlyDictionary<string, TimedRoute> routes)
    {
        drafts = [.. tasks.Select(task => new Draft(task, terrains.Of(task.Name).Model))];
        var timetable = new Booking.Timetable<Draft>(terrains.Default.Model.Footprint);
        var placed = drafts.FindAll(draft => draft.Task.Start.IsFinite);
        drafts.ForEach(draft => timetable.Book(draft, routes[draft.Name], 0));
        drafts.Except(placed).ToList().ForEach(timetable.Cancel);
        placed.ForEach(draft => draft.FindDependencies(timetable));

        // A move is always entered after those that it waits for have been made.
        var moves = placed.SelectMany(draft => Enumerable.Range(0, draft.Route.Last).Select(move => (Draft: draft, Move: move)));
        foreach (var (draft, move) in moves.OrderBy(each => each.Draft.EntryOf(each.Move)))
            draft.Time(move);
    }

    public List<RobotPlan> ToPlans(IReadOnlyDictionary<string, string> rejections) =>
        drafts.ConvertAll(draft => draft.ToPlan(rejections.GetValueOrDefault(draft.Name)));

    private sealed class Draft(RobotTask task, RobotModel model) : Booking(task.Name)
    {
        private readonly Dictionary<int, Dictionary<Draft, int>> after = [];
        private readonly List<double> arrivals = [0];
        private readonly List<double> departures = [];
        private readonly List<double> entries = [];

        public RobotTask Task => task;

        private RobotModel Model => model;

        /// <summary>When a move was planned to be entered. It never falls, though a straight run's releases may.</summary>
        public double EntryOf(int move) => entries[move];

        /// <summary>Those of moves that are released together are all put on the first.</summary>
        public void FindDependencies(Timetable<Draft> timetable)
        {
            var implied = new Dictionary<Draft, int>();
            var first = 0;
            for (var move = 0; move < Route.Last; move++)
            {
                entries.Add(Math.Max(Route[move].Entry, move == 0 ? double.NegativeInfinity : entries[^1]));
                first = move > 0 && Route[move].MustGoOn ? first : move;
                foreach (var (other, theirMove, _) in timetable.Near(this, Route.MotionOf(move), []))
                {
                    if (Against(move, other, theirMove) != Precedence.Theirs || implied.GetValueOrDefault(other) > theirMove)
                        continue;
                    implied[other] = theirMove + 1;
                    after.TryAdd(first, []);
                    after[first][other] = theirMove + 1;
                }
            }
        }

        public void Time(int move)
        {
            var limits = Model.Limits;
            var heading = move == 0 ? task.Start.Yaw : Route[move].Heading;
            var next = Route[move + 1];
            var turn = limits.TurnTime(heading, next.Heading);
            var ready = arrivals[move] + (Model.HasShape ? 0 : turn);
            var departure = Math.Max(ready, after.GetValueOrDefault(move)?.Max(each => each.Key.arrivals[each.Value]) ?? 0);
            departures.Add(departure);
            arrivals.Add(departure + (next.Gear == Gear.Turn ? turn : DriveTime(move)));
        }

        public RobotPlan ToPlan(string? rejection)
        {
            var last = Route.Last;
            var yaw = rejection is null ? task.Goal.Yaw : task.Start.Yaw;
            var settling = Model.HasShape ? 0 : Model.Limits.TurnTime(Route[last].Heading, yaw);
            var waypoints = Enumerable.Range(0, last).Select(move => new Waypoint(
                Route[move].Pose with { Yaw = Route[Model.HasShape ? move : move + 1].Heading },
                arrivals[move],
                departures[move],
                [.. (after.GetValueOrDefault(move) ?? []).Select(each => new Dependency(each.Key.Name, each.Value))]));
            var end = new Waypoint(Route[last].Pose with { Yaw = yaw }, arrivals[last], arrivals[last] + settling, []);
            return new RobotPlan(Name, [.. waypoints, end], rejection) { Manners = [.. Route.Stops.Skip(1).Select(stop => stop.Motion.Manner)] };
        }

        /// <summary>The robot is taken to stop wherever it turns, changes its manner or may have to wait.</summary>
        private bool StopsAt(int waypoint) => waypoint == 0 || waypoint == Route.Last || after.ContainsKey(waypoint)
            || Route[waypoint].Motion.Manner != Route[waypoint + 1].Motion.Manner
            || Model.Limits.TurnTime(Route[waypoint].Heading, Route[waypoint + 1].Heading) > 0;

        private double DriveTime(int move)
        {
            var first = move;
            while (!StopsAt(first))
                first--;
            var last = move + 1;
            while (!StopsAt(last))
                last++;
            var limits = Model.Limits with { MaxSpeed = Model.SpeedOn(Route[move + 1].Motion) };
            return limits.DriveTime(MetresTo(move + 1), MetresTo(last)) - limits.DriveTime(MetresTo(move), MetresTo(last));

            double MetresTo(int waypoint) => Route[first].Position.DistanceTo(Route[waypoint].Position);
        }
    }
}
