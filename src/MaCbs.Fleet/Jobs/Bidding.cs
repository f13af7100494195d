using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Collects the offers for jobs, in the order of their precedence. Of a large team it asks only a few.</summary>
/// <remarks>
/// Those are the nearest, the one that has the job, and the nearest that no earlier job has claimed. Each job claims one
/// robot that has made an offer. So the offers always let the foremost jobs have a robot each, even if all begin at one place.
/// </remarks>
internal sealed class Bidding(Site site, JobPricing pricing, bool mayChargeFirst)
{
    /// <summary>Up to so many robots are all asked.</summary>
    public const int MostAllAsked = 200;

    private const int NearestAsked = 12;
    private const int UnclaimedAsked = 4;

    // About what a ride in a lift takes.
    private const double SecondsToOtherFloor = 60;

    private readonly Dictionary<List<Outlook>, Pool> pools = [];

    /// <param name="robots">Of one team, with no obstacle to the job. A large team's is the same list for each job.</param>
    public List<Offer> Offers(JobRecord record, List<Outlook> robots)
    {
        if (robots.Count <= MostAllAsked)
            return pricing.Offers(record, robots, mayChargeFirst);
        var pool = pools.Remember(robots, () => new Pool(robots, site));
        var seconds = pool.SecondsTo(record.Job.Stops[0]);
        var unclaimed = Nearest(seconds, UnclaimedAsked, pool.Unclaimed);
        var asked = Nearest(seconds, NearestAsked, pool.All).Union(unclaimed).Union(pool.Holders[record.Id]).ToList();
        var offers = Ask(asked);

        // The near ones may all lack the charge.
        if (offers is [] || (unclaimed is not [] && !offers.Exists(pool.IsUnclaimed)))
            offers.AddRange(Ask((offers is [] ? pool.All : pool.Unclaimed).Except(asked)));
        pool.ClaimBest(offers);
        return offers;

        List<Offer> Ask(IEnumerable<int> some) => pricing.Offers(record, [.. some.Select(index => robots[index])], mayChargeFirst);
    }

    private static List<int> Nearest(double[] seconds, int count, List<int> among)
    {
        var farthestFirst = new PriorityQueue<int, double>(count);
        foreach (var index in among)
        {
            if (farthestFirst.Count < count)
                farthestFirst.Enqueue(index, -seconds[index]);
            else
                farthestFirst.EnqueueDequeue(index, -seconds[index]);
        }
        return [.. farthestFirst.UnorderedItems.Select(entry => entry.Element)];
    }

    /// <summary>The free robots of one large team, by their numbers in its list.</summary>
    private sealed class Pool(List<Outlook> robots, Site site)
    {
        private readonly Dictionary<string, double[]> secondsByGroup = [];
        private readonly double[] lastSeconds = new double[robots.Count];
        private readonly HashSet<Outlook> claimed = [];

        public List<int> All { get; } = [.. Enumerable.Range(0, robots.Count)];

        public List<int> Unclaimed { get; } = [.. Enumerable.Range(0, robots.Count)];

        /// <summary>By job, the robot that has it or is to take it next.</summary>
        public ILookup<string?, int> Holders { get; } =
            Enumerable.Range(0, robots.Count).ToLookup(index => (robots[index].Intended as JobDuty)?.Job);

        /// <summary>For each robot, how soon it could be at a stop in a straight line. It holds until the next call.</summary>
        public double[] SecondsTo(JobStop stop) => stop.GroupOn(site) is [_, ..] group
            ? secondsByGroup.Remember(stop.Place!, () => Measure(group, new double[robots.Count]))
            : Measure([stop.On(site)!], lastSeconds);

        public bool IsUnclaimed(Offer offer) => !claimed.Contains(offer.Robot);

        public void ClaimBest(List<Offer> offers)
        {
            if (offers.FindAll(IsUnclaimed) is not [_, ..] open)
                return;
            var best = open.MinBy(offer => offer.Seconds).Robot;
            claimed.Add(best);
            Unclaimed.Remove(robots.IndexOf(best));
        }

        private double[] Measure(IReadOnlyList<SitePlace> places, double[] seconds)
        {
            var model = robots[0].Robot.Terrain.Model;
            Array.Fill(seconds, double.PositiveInfinity);
            foreach (var place in places.Select(place => place.Location))
            {
                for (var index = 0; index < seconds.Length; index++)
                {
                    var end = robots[index].End;
                    var ride = end.Floor == place.Floor ? 0 : SecondsToOtherFloor;
                    var arrival = robots[index].FreeIn + ride + model.Cruise(end.Position.DistanceTo(place.Position));
                    seconds[index] = Math.Min(seconds[index], arrival);
                }
            }
            return seconds;
        }
    }
}
