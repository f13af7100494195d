using MaCbs.Fleet.Execution;

namespace MaCbs.Fleet.Jobs;

/// <summary>Tells each job that does not get on why.</summary>
internal sealed class JobWaits(Coordinator coordinator, JobBoard board, JobProgress progress)
{
    private static readonly Obstacle NoFreeRobot = new("it waits for a free robot");

    private List<JobRecord> Queued =>
        [.. board.Open.Where(record => record is { State: JobState.Queued, Awaits: Awaited.Nothing })];

    /// <summary>Gives the reasons that a round of sharing out work has found.</summary>
    public void ExplainQueue(Allocation allocation)
    {
        var time = board.Time;
        foreach (var record in Queued.Where(record => record.GateAt(time) is null))
        {
            var obstacle = allocation.Obstacles.GetValueOrDefault(record.Id, NoFreeRobot);
            board.Book(record, obstacle.Use ?? TimeUse.Queue);
            board.Explain(record, obstacle);
        }
    }

    /// <summary>Gives the reasons that no round gives.</summary>
    /// <param name="members">Their jobs are the running ones.</param>
    /// <param name="halt">Why there are no rounds, or null.</param>
    public void Explain(IEnumerable<FleetMember> members, Obstacle? halt)
    {
        foreach (var member in members)
        {
            if (progress.JobOf(member) is { Awaits: Awaited.Nothing } running)
                board.Explain(running, WaitOf(member));
        }
        var time = board.Time;
        foreach (var record in Queued)
        {
            var obstacle = record.GateAt(time) switch
            {
                TimeUse.Predecessors => new Obstacle(Predecessors.WordsOfWait(record), TimeUse.Predecessors),
                TimeUse.NotBefore => new Obstacle("its not_before has not come yet", TimeUse.NotBefore),
                _ => halt,
            };
            if (obstacle is null)
                continue;
            board.Book(record, obstacle.Use ?? TimeUse.Queue);
            board.Explain(record, obstacle);
        }
    }

    private Obstacle? WaitOf(FleetMember member)
    {
        var robot = coordinator.Robots.GetValueOrDefault(member.Name);
        if (robot is not { IsBooked: true })
            return new Obstacle($"{member.Name} has sent no pose");
        if (robot.Hold is { } hold)
            return new Obstacle($"{member.Name} {(hold.IsPause ? "waits" : "is held")}: {hold.Words}");
        if (member.Obstacle is { } obstacle && !robot.IsAtStop)
            return obstacle with { Words = $"{member.Name} cannot get to its next stop: {obstacle.Words}" };
        if (member.Detour is not null)
            return new Obstacle($"{member.Name} charges before it goes on");
        if (robot.Wait is { } wait && robot.IsAtEndOfReleasedPart)
            return new Obstacle($"{member.Name} {wait.Words}");
        return robot is { Goal.IsLive: true, Refusal: { } refusal }
            ? new Obstacle($"{member.Name} waits: {refusal.Reason}") { ClosedZone = refusal.Zone }
            : null;
    }
}
