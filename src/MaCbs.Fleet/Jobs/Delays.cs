using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Tells what a job's time goes to.</summary>
internal static class Delays
{
    /// <summary>Makes the function that finds the barrier which the words for a barred way name.</summary>
    public static Func<string, Obstacle> Among(Barriers barriers, Site site)
    {
        var closed = site.Closables.Where(zone => barriers.Closed.Contains(zone.Name));
        List<Obstacle> causes =
        [
            .. closed.Select(zone => new Obstacle(zone.ClosedWords, TimeUse.ClosedDoor) { ClosedZone = zone.Name }),
            .. barriers.Lifts.Select(lift => new Obstacle(lift.Why, TimeUse.Lift)),
            .. barriers.Blockers.Select(blocker => new Obstacle(blocker.Words, TimeUse.OtherRobot)).Distinct(),
        ];
        return words => causes.Find(cause => words.Contains(cause.Words, StringComparison.Ordinal)) is { } named
            ? named with { Words = words }
            : new Obstacle(words);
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
