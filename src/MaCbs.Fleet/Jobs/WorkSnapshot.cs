using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

internal enum AssignmentRule
{
    /// <summary>All open jobs and all robots are matched at once, again and again.</summary>
    Together,

    /// <summary>The oldest job goes to the nearest idle robot, for good. It is there to be measured against.</summary>
    NearestIdle,
}

/// <summary>One robot at one moment, as far as its work goes.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Terrain">That of its type, on its floor.</param>
/// <param name="Position">Where it is.</param>
/// <param name="Duty">What it does now.</param>
/// <param name="Barred">The places that it has been found to have no way to.</param>
internal sealed record Candidate(string Name, Terrain Terrain, Location Position, Duty? Duty, IReadOnlyDictionary<Location, string> Barred)
{
    /// <summary>Whether it may be given a duty, now or after its job.</summary>
    public bool IsAvailable { get; init; }

    /// <summary>Whether it is about to be available, so that a job which has no robot yet may wait for it.</summary>
    public bool IsPending { get; init; }

    /// <summary>Why it will take no job until something changes, as a sentence about it, or null.</summary>
    public string? Unfitness { get; init; }

    /// <summary>The end of its released part, where any new route starts.</summary>
    public Pose Start { get; init; }

    public double? Charge { get; init; }

    /// <summary>The charge at which its battery has been seen to stop rising, or null.</summary>
    public double? Ceiling { get; init; }

    /// <summary>The chargers that have lately given it no charge.</summary>
    public IReadOnlyList<SitePlace> DeadChargers { get; init; } = [];

    /// <summary>The seconds for which it is expected to stay held.</summary>
    public double Delay { get; init; }

    /// <summary>The job whose load it has, or null.</summary>
    public JobRecord? Begun { get; init; }

    /// <summary>What is left of that job.</summary>
    public IReadOnlyList<JobStop> StopsAhead { get; init; } = [];

    /// <summary>The seconds for which it has stood at the first of those, or null.</summary>
    public double? Dwelt { get; init; }

    public Duty? Next { get; init; }

    /// <summary>Whether the job whose load it has waits for a person's decision.</summary>
    public bool AwaitsDecision { get; init; }

    /// <inheritdoc cref="FleetMember.Detour"/>
    public RestDuty? Detour { get; init; }

    /// <summary>Where it will come to rest, as things stand.</summary>
    public Location Destination { get; init; }

    /// <summary>Whether its route leads to <see cref="Destination"/>, or has led there.</summary>
    public bool HasRouteToDestination { get; init; }

    /// <summary>Whether a user put it where it is, so that it does not go to park.</summary>
    public bool StaysPut { get; init; }

    /// <summary>Whether it stands for good, and no robot that wants its place can have it.</summary>
    public bool KeepsItsPlace { get; init; }
}

/// <summary>The robots, and the jobs whose first stop is not yet reached. It holds nothing that changes, so any thread may read it.</summary>
internal sealed record WorkSnapshot(
    Site Site, IReadOnlyList<Candidate> Robots, IReadOnlyList<JobRecord> Jobs, double Time, AssignmentRule Rule)
{
    public Barriers Barriers { get; init; } = Barriers.None;

    /// <summary>Whether the next start is that of the oldest job, whatever its priority.</summary>
    public bool IsTurnOfOldest { get; init; }
}

/// <summary>The place that one robot takes for a stop that names a group.</summary>
internal sealed record PlaceChoice(string Job, string Robot, int Stop, string Place);

/// <summary>What keeps a job from going on.</summary>
/// <param name="Words">For users.</param>
/// <param name="Use">What its time goes to meanwhile. Null where no door, lift or robot is in the way.</param>
internal sealed record Obstacle(string Words, TimeUse? Use = null)
{
    /// <summary>The name of the closed zone that is in the way, which may be a door's. Or null.</summary>
    public string? ClosedZone { get; init; }

    /// <summary>Whether the job waits until the fleet or the floor changes, and not for its turn.</summary>
    public bool BarsAllRobots { get; init; }
}

/// <summary>Who should do what.</summary>
internal sealed class Allocation
{
    /// <summary>For each available robot. One that has a load gets its duty once that is delivered.</summary>
    public Dictionary<string, Duty?> Duties { get; } = [];

    /// <summary>The robots that have a load but cannot go on with it. Their duties are taken up at once.</summary>
    public HashSet<string> Sidelined { get; } = [];

    /// <summary>By robot with a load, what bars the way to its next stop.</summary>
    public Dictionary<string, Obstacle> Barred { get; } = [];

    /// <summary>By job, why it waits, unless that is only because the robots are busy.</summary>
    public Dictionary<string, Obstacle> Obstacles { get; } = [];

    /// <summary>The job whose turn it is for its age, or null.</summary>
    public string? Favourite { get; set; }

    public List<PlaceChoice> Choices { get; } = [];

    /// <inheritdoc cref="Delays.Among"/>
    public required Func<string, Obstacle> ObstacleOf { get; init; }

    /// <summary>By robot, why it gets no work.</summary>
    public Dictionary<string, string> Remarks { get; } = [];
}
