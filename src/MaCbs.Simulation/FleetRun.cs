using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation;

/// <summary>A simulated fleet with its planner, whether in this process or in others.</summary>
internal interface ISimulatedFleet
{
    /// <summary>Seconds since the run began.</summary>
    double Time { get; }

    /// <summary>Each robot's true pose, in the mission's order. The list never changes.</summary>
    IReadOnlyList<Pose> Poses { get; }

    /// <summary>The floor of each of those.</summary>
    IReadOnlyList<string> Floors => [.. Poses.Select(_ => "")];

    /// <summary>The true state of the lifts and doors, or null where they are not simulated.</summary>
    SimulatedEquipment? Equipment => null;

    /// <summary>What the planner last said of each robot.</summary>
    IEnumerable<RobotReport> Reports { get; }

    /// <summary>What the planner last said of each of the mission's jobs, with times since the run began.</summary>
    IReadOnlyCollection<JobRecord> Jobs { get; }

    /// <summary>What the planner last said of the steps that served its goals.</summary>
    GoalsServed GoalsServed { get; }

    /// <summary>The least share that any battery has had, or null if no robot has one.</summary>
    double? LowestCharge { get; }

    /// <summary>Whether the planner has dealt with every goal and job that it was given.</summary>
    bool IsSettled { get; }

    bool HasStalledRobot { get; }

    /// <summary>The job that a robot is doing, or null.</summary>
    JobRecord? JobOf(string robot);

    /// <summary>Whether a robot's battery is filling.</summary>
    bool IsCharging(string robot);

    void Apply(MissionEvent happening);

    /// <summary>Lets about a twenty-fifth of a second pass.</summary>
    void Advance();
}

/// <summary>Runs a mission on a fleet until every goal is reached or nothing can move, and keeps the score.</summary>
internal sealed class FleetRun(Mission mission, ISimulatedFleet fleet, ContactWatch watch, TimeSpan searchLimit, EndlessGoals? endless = null)
{
    // Idle robots go on driving to their chargers, so jobs that none can do must end a run by themselves.
    private const double SecondsWithoutWork = 3600;
    private const double SecondsToRest = 0.5;

    private readonly double patience = 60 + (10 * searchLimit.TotalSeconds) + LongestWaitIn(watch.Site)
        + mission.Jobs.SelectMany(arrival => arrival.Job.Stops).Select(stop => stop.Dwell).DefaultIfEmpty().Max()
        + (mission.Jobs.Any() ? watch.Types.Max(type => type.Battery?.ChargeSeconds ?? 0) : 0);

    // Nothing need move until the last job may start.
    private readonly double lastRelease = mission.Jobs.Max(arrival => arrival.Job.NotBefore) ?? 0;

    private readonly string[] names = [.. mission.Robots.Select(robot => robot.Name)];
    private IReadOnlyList<Pose> lastMoved = [];
    private double lastChange;
    private int jobsGiven;

    public ISimulatedFleet Fleet => fleet;

    public MissionScript Script { get; } = new(mission, endless);

    public ContactWatch Watch => watch;

    /// <summary>Null where nobody asks what the time was spent on.</summary>
    public LostTime? LostTime { get; init; }

    public int JobsTotal { get; } = mission.Jobs.Count();

    /// <summary>Why the run ended early, with more jobs waiting than a planner takes, or null.</summary>
    public string? Overflow { get; private set; }

    public bool Succeeded => Script.GoalsReached == Script.GoalsTotal && Watch.Contacts == 0
        && fleet.Jobs.Count(record => record.State == JobState.Done) == JobsTotal && fleet.LowestCharge is not 0;

    // The planner counts a goal as reached a little before the robot has come to rest on it.
    private bool IsOver => fleet.IsSettled && fleet.Reports.Count(report => report.State == RobotState.Rejected) >= Script.RobotsWithGoals;

    /// <summary>Calls <paramref name="onFrame"/> at time 0 and after every step.</summary>
    public void Run(Action onFrame, CancellationToken cancellation)
    {
        while (true)
        {
            var poses = fleet.Poses;
            var floors = fleet.Floors;
            Watch.Look(poses, floors);
            LostTime?.Look(fleet, names);
            var due = Script.Advance(fleet.Time, poses, floors);
            Overflow = Admit(due.Count(each => each is JobArrival));
            if (Overflow is not null)
                return;
            foreach (var happening in due)
                fleet.Apply(happening);
            if (due.Count > 0 || fleet.Time < lastRelease || fleet.HasStalledRobot || HasMoved(poses))
                (lastChange, lastMoved) = (fleet.Time, poses);
            onFrame();
            if (cancellation.IsCancellationRequested || HasEnded())
                return;
            fleet.Advance();
        }
    }

    /// <summary>The most seconds for which all robots may stand while a lift or an airlock works as it should.</summary>
    private static double LongestWaitIn(Site site)
    {
        var rides = site.Lifts.Select(lift => lift.Seconds(lift.Stops[0].Floor, lift.Stops[^1].Floor));
        return 3 * rides.Concat(site.Doors.Select(door => 2 * door.Seconds)).DefaultIfEmpty().Max();
    }

    /// <summary>Counts jobs that are due. Returns why the planner would refuse some of them, or null.</summary>
    private string? Admit(int arrivals)
    {
        jobsGiven += arrivals;
        if (arrivals == 0 || jobsGiven <= JobBoard.MostOpenJobs)
            return null;
        var open = jobsGiven - fleet.Jobs.Count(record => !record.IsOpen);
        return open <= JobBoard.MostOpenJobs
            ? null
            : $"after {fleet.Time:0} s {open} jobs would be open, and the limit is {JobBoard.MostOpenJobs}; "
                + "spread their times, or use more robots";
    }

    private bool HasEnded()
    {
        var secondsStill = fleet.Time - lastChange;
        return Script.HasNothingToSend
            && (secondsStill > patience || (secondsStill > SecondsToRest && IsOver) || AreJobsStuck());
    }

    private bool AreJobsStuck() => JobsTotal > 0 && Math.Round(fleet.Time) % 60 == 0
        && fleet.Jobs.All(record => fleet.Time - (record.Finished ?? record.Started ?? record.ReadyAt) > SecondsWithoutWork + patience)
        && fleet.Jobs.Any(record => record.IsOpen);

    // A robot that stands on a noisy pose trembles a little.
    private bool HasMoved(IReadOnlyList<Pose> poses)
    {
        for (var robot = 0; robot < lastMoved.Count; robot++)
        {
            var (from, to) = (lastMoved[robot], poses[robot]);
            if (from.Position.DistanceTo(to.Position) > 0.01 || Math.Abs(Pose.Turn(from.Yaw, to.Yaw)) > 0.03)
                return true;
        }

        return false;
    }
}
