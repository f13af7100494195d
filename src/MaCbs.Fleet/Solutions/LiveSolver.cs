using System.Diagnostics;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Scheduling;
using MaCbs.Fleet.Timetables;
using MaCbs.Search;

namespace MaCbs.Fleet.Solutions;

/// <summary>
/// Solves a one-shot plan for any robots under any rules, by rounds of the live planner in which the robots keep their
/// times. Its cost has no proven bound.
/// </summary>
internal sealed class LiveSolver(
    Terrains terrains, IReadOnlySet<string> closed, SearchOptions options, CancellationToken cancellation)
{
    // So many rounds in a row without a new route end the planning.
    private const int MostIdleRounds = 10;
    private const int IdleRoundsToInsist = 3;
    private const int MostRoundsPerRobot = 50;
    private const double SecondsPerIdleRound = 100;

    private SearchStatistics statistics = new(0, 0, 0, 1);

    /// <param name="released">Each robot's released part, with its screened trip.</param>
    public Solution Solve(Route[] released)
    {
        var started = Stopwatch.GetTimestamp();
        Trip[] trips = [.. released.Select(route => route.Trip)];
        List<Member> members;

        // A rejected robot must stay where it is. If it was to move, the others are planned again round it.
        bool mustRepeat;
        do
        {
            Screening.ParkBlocked(trips);
            members = [.. released.Select((route, rank) => new Member(route, rank))];
            RunRounds(members.FindAll(member => member.Trip.IsLocated));
            var failed = members.FindAll(member => !member.IsDone);
            failed.ForEach(member => member.Trip.Park(ReasonFor(member)));
            mustRepeat = failed.Exists(member => member.Route.Last > 0);
        }
        while (mustRepeat);

        var isAnyServed = trips.Length == 0 || trips.Any(trip => trip.Rejection is null);
        var status = isAnyServed ? SearchStatus.Feasible : SearchStatus.Unsolvable;
        var search = new SearchResult(status, [], 0, Stopwatch.GetElapsedTime(started), statistics);
        return new Solution([.. members.Select(member => member.ToRoute())], search, HasBound: false);
    }

    private void RunRounds(List<Member> members)
    {
        var planner = new LivePlanner(terrains, LiveTechniques.All & ~LiveTechniques.Queueing);
        var byName = members.ToDictionary(member => member.Trip.Task.Name);
        var now = 0.0;
        var idleRounds = 0;
        for (var round = 0; idleRounds < MostIdleRounds && round < MostRoundsPerRobot * members.Count; round++)
        {
            if (cancellation.IsCancellationRequested)
                return;
            var robots = members.ConvertAll(member => member.Snapshot(now, closed));
            var snapshot = new FleetSnapshot(now, robots, QueueOrder.Request) { Closed = closed };
            var update = planner.Run(snapshot, options, cancellation);
            foreach (var (robot, route) in update.Changes.SelectMany(change => change.Routes))
                byName[robot].Route = route;
            foreach (var (name, member) in byName)
                member.Refusal = update.Refusals.GetValueOrDefault(name);
            Count(update.Search);
            if (update.HasMore)
                continue;
            if (members.TrueForAll(member => member.IsDone || member.IsHopeless))
                return;

            // The robots drive all that they have, and those that are not yet at their goals are planned from there.
            var driving = members.FindAll(member => !member.Trip.IsParked);
            idleRounds = driving.TrueForAll(member => member.Reached == member.Route.Last) ? idleRounds + 1 : 0;
            driving.ForEach(member => member.DriveAll());
            foreach (var member in idleRounds == IdleRoundsToInsist ? driving : [])
                member.Insist(now);
            now = Math.Max(now + SecondsPerIdleRound, driving.Max(member => member.Route.Stops[^1].Arrival));
        }
    }

    private string ReasonFor(Member member) => cancellation.IsCancellationRequested
        ? Router.Cancelled
        : member.Refusal?.Reason ?? "no plan was found that ends with all the robots at their goals";

    private void Count(SearchReport? round)
    {
        if (round?.Statistics is not { } more)
            return;
        statistics = new SearchStatistics(
            statistics.NodesExpanded + more.NodesExpanded,
            statistics.StatesExpanded + more.StatesExpanded,
            statistics.Merges + more.Merges,
            Math.Max(statistics.LargestMetaAgent, more.LargestMetaAgent));
    }

    /// <summary>
    /// One robot in the rounds. It has driven its released part before they begin, unless it is held.
    /// </summary>
    private sealed class Member
    {
        private readonly Route released;
        private readonly int heldMoves;
        private Target target;
        private bool wasThere;

        public Member(Route released, int rank)
        {
            this.released = released;
            target = new Target(Trip.IsParked ? null : Trip.Task.Goal, rank + 1, 0);
            heldMoves = Trip.Task.IsHeld ? released.Last : 0;
            var standing =
                TimedRoute.Standing(released.Stops[released.Last - heldMoves].Motion.End, double.NegativeInfinity);
            var neverDriven = released.Stops.TakeLast(heldMoves)
                .Select(stop => stop with { Arrival = double.PositiveInfinity, Entry = double.PositiveInfinity });
            Route =
                standing with { Stops = [.. standing.Stops, .. neverDriven], Target = Trip.IsParked ? target : null };
        }

        public Trip Trip => released.Trip;

        public TimedRoute Route { get; set; }

        public int Reached { get; private set; }

        public Refusal? Refusal { get; set; }

        public bool IsDone => Trip.IsParked || released.Model.IsAt(Route.Stops[^1].Pose, Trip.Task.Goal);

        /// <summary>A robot in a closed zone first drives out of it, and may have a way from there.</summary>
        public bool IsHopeless => Refusal?.Hindrance switch
        {
            Hindrance.Rejected => true,
            Hindrance.Closed => Reached == Route.Last,
            _ => false,
        };

        /// <summary>
        /// A robot that has been at its goal only returns there, and ousts none from its own. Otherwise two in a
        /// dead end would take turns for ever.
        /// </summary>
        public void DriveAll()
        {
            wasThere |= Route.Target == target && Route.PlaceIndex >= Reached;
            Reached = Route.Last;
        }

        /// <summary>
        /// Gives a robot that has found no way back its goal anew, for which the search is more thorough.
        /// </summary>
        public void Insist(double now)
        {
            if (IsDone || !wasThere)
                return;
            target = new Target(target.Place, target.Number, now);
            wasThere = false;
        }

        public RobotSnapshot Snapshot(double now, IReadOnlySet<string> closed)
        {
            // The live planner sends even a parked robot out of a closed zone. An off-route pose keeps its place.
            var origin = Trip.AtOrigin;
            var mayBeSentAway = Trip.IsParked && released.Terrain.Rules.ClosedOn(origin.Way, closed) is not null;
            var condition = new RobotCondition(target, wasThere, Trip.IsParked, now, double.PositiveInfinity);
            return new RobotSnapshot(
                Trip.Task.Name, Route, Reached, Reached + heldMoves, condition, mayBeSentAway ? origin.Curve.To : null);
        }

        public Route ToRoute()
        {
            if (Trip.IsParked)
                return released;
            var origin = released.Stops[^1] with { Entry = Route[0].Entry };
            return released with { Stops = [.. released.Stops.SkipLast(1), origin, .. Route.Stops.Skip(1)] };
        }
    }
}
