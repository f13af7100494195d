using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Tests;

/// <summary>The short cuts by which work is shared out among many robots and places.</summary>
public class LargeAllocationTests
{
    private const int Robots = Bidding.MostAllAsked + 40;

    // Shelves of 6 m by 1 m.
    private static readonly OccupancyMap Map =
        Floorplans.Of(40, 30, point => point.X % 8 < 2 || point.Y % 3 < 2, resolution: 0.1);

    private static readonly FleetOptions Options = new() { RobotRadius = 0.3, Motion = new MotionLimits(MaxSpeed: 1) };

    private static readonly SitePlace[] Places =
    [
        .. Enumerable.Range(0, 380).Select(index =>
            new SitePlace($"p{index}", new Pose(1 + (index % 38), 1 + (index / 38 * 3)), HasYaw: false, PlaceKind.Station)),
    ];

    private static readonly Building Floor = new FleetPlanner(Map, Options, null, new Site([], [], Places, []));

    [Fact]
    public void Urgent_jobs_at_one_place_all_get_a_robot_before_any_other_job_does()
    {
        var urgent = Enumerable.Range(0, Robots - 10).Select(index => JobAt($"urgent{index}", 0) with { Priority = 1 });
        var others = Enumerable.Range(0, Robots).Select(index => JobAt($"other{index}", index));

        var given = Allocate(Fleet(), [.. others, .. urgent]).Values;

        Assert.Equal(Robots, given.Distinct().Count());
        Assert.Equal(Robots - 10, given.Count(job => job.StartsWith("urgent", StringComparison.Ordinal)));
    }

    [Fact]
    public void Each_job_goes_to_the_robot_that_stands_at_it()
    {
        var given = Allocate(Fleet(), [.. Enumerable.Range(0, Robots).Select(index => JobAt($"job{index}", index))]);

        Assert.All(Enumerable.Range(0, Robots), index => Assert.Equal($"job{index}", given[$"r{index}"]));
    }

    [Fact]
    public void A_job_finds_the_one_far_robot_that_has_the_charge_for_it()
    {
        var fleet = Fleet().ConvertAll(robot => robot with { Charge = robot.Name == $"r{Robots - 1}" ? 1 : 0.5 });
        var job = new Job("long", [new JobStop("p0") { Dwell = 0.6 * Battery.Usual.Seconds }]);

        var given = Assert.Single(Allocate(fleet, [job]));

        Assert.Equal($"r{Robots - 1}", given.Key);
    }

    [Fact]
    public void Seconds_are_estimated_only_once_a_round_has_needed_more_tables_than_fit_and_are_then_near_the_true_ones()
    {
        var terrain = Floor.Floors[0].Terrains.Default;
        var random = new Random(1);
        var trips = Places.Where((_, index) => index % 8 == 0).Select(to => (From: random.GetItems(Places, 1)[0].Pose.Position, To: to)).ToList();
        var roomy = new DrivingTimes();
        var exact = trips.ConvertAll(trip => roomy.Between(terrain, trip.From, trip.To));
        var cramped = new DrivingTimes(mostBytes: 0);

        var oneEachRound = trips.ConvertAll(trip =>
        {
            cramped.BeginRound();
            return cramped.Between(terrain, trip.From, trip.To);
        });
        trips.ForEach(trip => cramped.Between(terrain, trip.From, trip.To));
        var estimates = trips.ConvertAll(trip => cramped.Between(terrain, trip.From, trip.To));

        Assert.Equal(exact, oneEachRound);
        Assert.InRange(estimates.Sum() / exact.Sum(), 0.85, 0.999);
        Assert.All(estimates.Zip(exact), pair => Assert.InRange(pair.First - pair.Second, -10, 3));
    }

    private static Job JobAt(string id, int place) => new(id, [new JobStop(Places[place].Name)]);

    private static List<Candidate> Fleet() =>
    [
        .. Places.Take(Robots).Select((place, index) =>
            new Candidate($"r{index}", Floor.Floors[0].Terrains.Default, place.Location, null, new Dictionary<Location, string>())
            {
                IsAvailable = true,
                Start = place.Pose,
                Destination = place.Location,
                StaysPut = true,
            }),
    ];

    /// <summary>By robot, its job.</summary>
    private static Dictionary<string, string> Allocate(List<Candidate> fleet, List<Job> jobs)
    {
        List<JobRecord> records = [.. jobs.Select((job, index) => new JobRecord(job, index, 0))];
        var work = new WorkSnapshot(Floor.Site, fleet, records, 0, AssignmentRule.Together);
        var duties = new Allocator(work, new TravelTimes(Floor)).Run().Duties;
        return duties.Where(duty => duty.Value is JobDuty).ToDictionary(duty => duty.Key, duty => ((JobDuty)duty.Value).Job);
    }
}
