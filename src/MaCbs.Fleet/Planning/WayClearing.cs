namespace MaCbs.Fleet.Planning;

/// <summary>
/// Undoes a knot of robots of any shapes under any rules, which MA-CBS's one graph cannot hold. The robots that stand in the
/// lead's way drive clear of it, one at a time, after those in their own way have. The lead may be one of those.
/// </summary>
/// <remarks>It is not complete. Like <see cref="JointSearch"/>, it adds moves to the ends of the routes.</remarks>
internal sealed class WayClearing(Traffic traffic, RouteFinder finder, CostsToGo costs, Effort effort)
{
    private const int MostRounds = 12;
    private const int MostDepth = 6;

    // The seconds that it is worth to go round a robot, for each move that meets it, rather than to move it.
    private const double PriceOfMeeting = 4;

    private readonly Dictionary<Traveller, TimedRoute> before = [];
    private readonly List<Traveller> moving = [];
    private long limit;
    private int placesToPass;

    /// <summary>Routes that take a robot to its place, not yet booked. Null if none were found within the budget.</summary>
    public List<(Traveller Robot, TimedRoute Route)>? Plan(Traveller lead, long budget)
    {
        limit = effort.Spent + budget;
        before.Clear();

        // Each failure sends the others somewhere else.
        placesToPass = lead.Failures % 4 * 3;
        var isServed = Serve(lead);
        isServed = isServed && before.All(each => traffic.ConflictsOf(each.Key, each.Value.Last).Count == 0);
        List<(Traveller Robot, TimedRoute Route)> routes = [.. before.Keys.Select(robot => (robot, Labelled(robot)))];
        foreach (var (robot, route) in before)
            traffic.Book(robot, route);
        effort.Merges += Math.Max(0, routes.Count - 1);
        effort.LargestMetaAgent = Math.Max(effort.LargestMetaAgent, routes.Count);
        return isServed ? routes : null;

        TimedRoute Labelled(Traveller robot) => robot == lead ? robot.Route with { Wish = robot.Wish, PlaceIndex = robot.Route.Last } : robot.Route;
    }

    private bool Serve(Traveller lead)
    {
        for (var round = 0; round < MostRounds; round++)
        {
            if (Search(lead, costs.Of(lead), passage => passage.EndsAtPlace) is not { } path)
                return false;
            if (FarthestBlocker(lead, path) is not { } blocker)
            {
                Drive(lead, path);
                return true;
            }
            if (!Evict(blocker, [.. path.Select(passage => (lead, passage.Space))]))
                return false;
        }
        return false;
    }

    /// <summary>Moves a robot to where it is clear of the ways that others need.</summary>
    private bool Evict(Traveller robot, List<(Traveller Owner, Space Space)> needed)
    {
        moving.Add(robot);
        var isOut = false;
        for (var round = 0; round < MostRounds && moving.Count <= MostDepth; round++)
        {
            var passed = 0;
            if ((Search(robot, null, IsFarEnough) ?? Search(robot, null, IsClear)) is not { } path)
                break;
            if (FarthestBlocker(robot, path) is not { } blocker)
            {
                Drive(robot, path);
                isOut = true;
                break;
            }
            if (!Evict(blocker, [.. needed, .. path.Select(passage => (robot, passage.Space))]))
                break;

            bool IsFarEnough(Passage passage)
            {
                passed += IsClear(passage) ? 1 : 0;
                return passed > placesToPass;
            }
        }
        moving.Remove(robot);
        return isOut;

        bool IsClear(Passage passage)
        {
            effort.Spend(Effort.Lane * needed.Count);
            var end = passage.Space.End;
            return passage.Vertex != Passage.NoVertex && finder.MayRestAfter(robot, passage)
                && !needed.Exists(each => each.Owner != robot && robot.Meets(end, each.Owner, each.Space))
                && !Standing(robot, end).Any();
        }
    }

    private IEnumerable<Traveller> Standing(Traveller robot, Space space) =>
        traffic.Near(robot, space).Where(claim => claim.Move == claim.Robot.Route.Last).Select(claim => claim.Robot);

    private IEnumerable<Traveller> Met(Traveller robot, Passage passage) =>
        Standing(robot, passage.Space).Where(other => !IsLeft(robot, passage, other));

    // Robots that were found too close together may part.
    private static bool IsLeft(Traveller robot, Passage passage, Traveller other) =>
        (robot.Route.FoundAt == robot.Route.Last || other.Route.FoundAt == other.Route.Last)
        && Space.ComeNoCloser(passage.Space, other.Route.SpaceOf(other.Route.Last));

    /// <summary>On a way out, that is the robot nearest to the open floor. On a way into a dead end, its own eviction finds that one.</summary>
    private Traveller? FarthestBlocker(Traveller robot, List<Passage> path) => path.SelectMany(passage => Met(robot, passage).ToList()).LastOrDefault();

    private void Drive(Traveller robot, List<Passage> path)
    {
        before.TryAdd(robot, robot.Route);
        traffic.Append(robot, path);
    }

    /// <summary>The quickest way from the end of a robot's route, among the ends of the others'. Those that can move are priced.</summary>
    private List<Passage>? Search(Traveller robot, CostToGo? toGo, Func<Passage, bool> isEnd)
    {
        var stop = robot.Route[robot.Route.Last];
        var passages = finder.PassagesFrom(robot, stop.Pose, stop.Leg, toGo, mayEnter: true);
        var open = new PriorityQueue<(Passage Passage, Passage? Parent, double Cost), double>();
        var parents = new Dictionary<Passage, Passage?>();
        var successors = passages.Departures(effort);
        successors.ForEach(first => Offer(first, null, 0));
        while (effort.Spent < limit && open.TryDequeue(out var visit, out _))
        {
            if (parents.ContainsKey(visit.Passage))
                continue;
            parents[visit.Passage] = visit.Parent;
            effort.States++;
            if (isEnd(visit.Passage))
                return PathTo(visit.Passage, parents);
            passages.After(visit.Passage, successors);
            foreach (var next in successors.Where(next => !parents.ContainsKey(next)))
                Offer(next, visit.Passage, visit.Cost + robot.Model.Pause(visit.Passage.Heading, visit.Passage.Gear, next.Heading, next.Gear));
        }
        return null;

        void Offer(Passage passage, Passage? parent, double soFar)
        {
            effort.Spend(Effort.State);
            var price = Met(robot, passage).Sum(other => other.Condition.IsHeld || moving.Contains(other) ? double.PositiveInfinity : PriceOfMeeting);
            var cost = soFar + passage.Seconds + price;
            if (double.IsFinite(cost + passage.ToGo))
                open.Enqueue((passage, parent, cost), cost + passage.ToGo);
        }
    }

    private static List<Passage> PathTo(Passage last, Dictionary<Passage, Passage?> parents)
    {
        List<Passage> path = [];
        for (var passage = last; passage is not null; passage = parents[passage])
            path.Add(passage);
        path.Reverse();
        return path;
    }
}
