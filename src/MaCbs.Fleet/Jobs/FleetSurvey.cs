using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Jobs;

/// <summary>
/// Reads from a coordinator what a round of sharing out work must know: who can work, and what bars the ways.
/// </summary>
internal sealed class FleetSurvey(Coordinator coordinator, JobProgress progress, Func<string, FleetMember> memberOf)
{
    // A robot that has reached a user's goal is given this long to get the next.
    private const double SecondsOfGrace = 5;

    // A robot whose stop lasts longer than this is not waited for.
    private const double LongestStop = 120;

    // The planner knows the robots' true shapes, so its word counts once it has found a way barred for this long.
    private const double SecondsToGiveUp = 20;
    private const double SecondsToRetry = 120;

    private Barriers barriers = Barriers.None;

    private double Now => coordinator.Now;

    /// <summary>Whether every robot of the fleet has told where it is, and its charge if it has a battery.</summary>
    public bool HasHeardAll => coordinator.Robots.Values.All(robot =>
        robot.Monitor.Pose is not null && !LacksCharge(memberOf(robot.Name), robot));

    public static bool LacksCharge(FleetMember member, TrackedRobot robot) =>
        member.Charge is null && robot.Terrain?.Type.Battery is not null;

    public bool IsAvailable(FleetMember member, TrackedRobot robot) =>
        !IsUnfit(member, robot) && robot.Goal is not { Errand: null, IsOutstanding: true }
            && DelayOf(member, robot) == 0;

    /// <summary>Looks at the fleet anew, and returns the same barriers as before unless they have changed.</summary>
    public (List<Candidate> Robots, Barriers Barriers) Take()
    {
        List<TrackedRobot> placed = [.. coordinator.Robots.Values.Where(robot => robot is { IsBooked: true, Terrain: not null })];
        var present = new Barriers(coordinator.ClosedZones, [.. placed.SelectMany(BlockersOf)])
        {
            Lifts = [.. coordinator.Equipment.LiftFaults],
        };
        var hasChanged = !present.IsSameAs(barriers);
        barriers = hasChanged ? present : barriers;
        foreach (var robot in placed)
        {
            var member = memberOf(robot.Name);
            if (hasChanged || Now > member.BarredUntil)
                member.LiftBars();
            WatchWay(member, robot);
            WatchCharge(member, robot);
        }
        return (placed.ConvertAll(CandidateOf), barriers);
    }

    private bool IsUnfit(FleetMember member, TrackedRobot robot) =>
        member.Switches.IsOutOfService || progress.HasFailed(member) || IsAtLongStop(robot);

    private bool IsAtLongStop(TrackedRobot robot) => robot is { IsAtStop: true, Goal: { } goal }
        && (Now - goal.ReachedAt > LongestStop || robot.DwellLeft(Now) > LongestStop);

    /// <summary>The seconds for which an idle robot is expected to be kept from work, by its grace or a hold.</summary>
    private double DelayOf(FleetMember member, TrackedRobot robot)
    {
        if (robot.Goal is { Errand: null, ReachedAt: { } reachedAt } && Now - reachedAt < SecondsOfGrace)
            return reachedAt + SecondsOfGrace - Now;
        return member is { HeldSince: { } heldSince, Duty: null } ? 1 + (2 * (Now - heldSince)) : 0;
    }

    private IEnumerable<Blocker> BlockersOf(TrackedRobot robot)
    {
        var hasFailed = progress.HasFailed(memberOf(robot.Name));
        if (!hasFailed && !IsAtLongStop(robot))
            return [];
        var ways = Enumerable.Range(robot.Reached, robot.LastReleased - robot.Reached).Select(robot.Route.Move)
            .DefaultIfEmpty(new Segment(robot.Route[robot.LastReleased].Position));
        var why = !hasFailed ? "is at a long stop" : robot.Hold is { IsPause: true } ? "is paused" : "is held";
        return ways.Select(way => new Blocker(robot.Name, way, robot.Terrain!.Type, why) { Floor = robot.Floor });
    }

    private void WatchWay(FleetMember member, TrackedRobot robot)
    {
        var refusal = member.Errand is { IsLive: true } ? robot.Refusal : null;
        var blockers = barriers.Blockers.Where(each => refusal?.Blockers.Contains(each.Robot) == true);
        var barrier = refusal is { Hindrance: Hindrance.Closed }
            ? refusal.Reason
            : blockers.Select(each => each.Words).FirstOrDefault();
        member.BlockedSince = barrier is null ? null : member.BlockedSince ?? Now;
        if (barrier is null || Now - member.BlockedSince < SecondsToGiveUp)
            return;
        member.Bar(member.Errand!.Location, barrier);
        member.BarredUntil = Math.Min(member.BarredUntil, Now + SecondsToRetry);
    }

    private void WatchCharge(FleetMember member, TrackedRobot robot)
    {
        if (member.Charge is not { } charge)
            return;
        var isDocked = member is { RestPlace.Kind: PlaceKind.Charger, Errand.WasReached: true, HeldSince: null }
            && robot.IsAtPlace;
        member.ChargeWatch.Look(
            isDocked ? member.RestPlace : null, charge, robot.Terrain!.Type.Battery ?? Battery.Usual, Now);
    }

    private string? UnfitnessOf(FleetMember member, TrackedRobot robot)
    {
        if (member.Switches.IsOutOfService)
            return "is out of service";
        if (member.Switches.IsPaused && (member.Duty is not JobDuty || progress.HasFailed(member)))
            return "is paused";
        if (progress.HasFailed(member))
            return $"is held: {robot.Hold?.Words}";
        if (member.Switches.IsLoaded)
            return "carries a load, and waits for the word that it is empty";
        if (robot.Goal is { Errand: null, IsOutstanding: true })
            return "has a goal of its own";
        if (IsAtLongStop(robot))
            return "is at a long stop of another job";
        return LacksCharge(member, robot) ? "has not reported its charge on battery_state" : null;
    }

    private List<JobStop> StopsLeftOf(JobRecord record) =>
        [.. record.StopsOn(coordinator.Building!.Site).Skip(record.StopsDone)];

    private Candidate CandidateOf(TrackedRobot robot)
    {
        var member = memberOf(robot.Name);
        var loaded = progress.JobOf(member) is { Started: not null } record ? record : null;
        var position = new Location(robot.Floor, robot.Monitor.Pose?.Position ?? robot.Route.End);
        var delay = DelayOf(member, robot);
        var destination = robot.Goal is { IsInForce: true } goal
            ? goal.Location
            : new Location(robot.Floor, robot.Target.Place?.Position ?? robot.Route.End);
        return new Candidate(robot.Name, robot.Terrain!, position, member.Duty, member.Barred)
        {
            IsAvailable = IsAvailable(member, robot) && loaded?.Awaits is null or Awaited.Nothing or Awaited.Decision,
            IsPending = delay is > 0 and <= SecondsOfGrace && loaded is null,
            Unfitness = UnfitnessOf(member, robot) is { } unfitness ? $"{robot.Name} {unfitness}" : null,
            Start = robot.Route[robot.LastReleased].Pose,
            Charge = member.Charge,
            Ceiling = member.ChargeWatch.Ceiling,
            DeadChargers = member.ChargeWatch.DeadChargers,
            Delay = Math.Max(delay, 2 * (Now - member.HeldSince ?? 0)),
            Begun = loaded,
            StopsAhead = loaded is null ? [] : StopsLeftOf(loaded),
            Dwelt = robot.IsAtStop ? Now - robot.Goal!.ReachedAt!.Value : null,
            Next = member.Next,
            AwaitsDecision = loaded?.Awaits == Awaited.Decision,
            Detour = member.Detour,
            Destination = progress.HasFailed(member) ? position : destination,
            HasRouteToDestination = (robot.IsOnCourse && !robot.MustChangeFloor)
                || robot.Goal is { WasReached: true },
            StaysPut = robot.Goal is { Errand: null },
            KeepsItsPlace = robot.Goal is { Errand: null } own
                ? !own.IsLive && delay == 0
                : member.Switches.IsOutOfService,
        };
    }
}
