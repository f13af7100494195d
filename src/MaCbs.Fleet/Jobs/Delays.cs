using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Tells what a job's time goes to.</summary>
internal static class Delays
{
    /// <summary>Makes the function that finds the barrier that an obstacle's words name.</summary>
    public static Func<string, TimeUse?> Among(Barriers barriers, Site site)
    {
        var doors = site.Doors.Where(door => barriers.Closed.Contains(door.ZoneName))
            .Select(door => new Threshold(door).Zone);
        var closed = site.Zones.Where(zone => barriers.Closed.Contains(zone.Name)).Concat(doors);
        List<(string Words, TimeUse? Use)> causes =
        [
            .. closed.Select(zone => (zone.ClosedWords, TimeUse.ClosedDoor)),
            .. barriers.Lifts.Select(lift => (lift.Why, TimeUse.Lift)),
            .. barriers.Blockers.Select(blocker => (blocker.Words, TimeUse.OtherRobot)).Distinct(),
        ];
        return obstacle => causes.Find(cause => obstacle.Contains(cause.Words, StringComparison.Ordinal)).Use;
    }

    public static TimeUse OfRunning(JobRecord record, FleetMember member, TrackedRobot? robot) => robot switch
    {
        _ when record.Awaits is Awaited.Confirmation or Awaited.Decision => TimeUse.Person,
        null or { IsBooked: false } => TimeUse.Held,
        { Hold.IsPause: true } => TimeUse.Paused,
        { Hold.Cause: HoldCause.OldFloor } => TimeUse.Lift,
        { Hold.Cause: not HoldCause.Braking } => TimeUse.Held,
        _ when member.HasArrived => TimeUse.AtStops,
        _ when member.Obstacle?.Use is { } use => use,
        _ when member.Detour is not null => TimeUse.Charging,
        { IsAtEndOfReleasedPart: false } => TimeUse.Driving,
        { Wait: { } wait } => wait.Door is null ? TimeUse.Lift : TimeUse.ClosedDoor,
        { Refusal.Hindrance: Hindrance.Closed } => TimeUse.ClosedDoor,
        { Refusal: not null } or { IsAtEndOfRoute: false } => TimeUse.OtherRobot,
        _ => TimeUse.Driving,
    };
}
