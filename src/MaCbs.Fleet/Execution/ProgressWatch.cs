namespace MaCbs.Fleet.Execution;

/// <summary>Notices when robots that have goals get nowhere.</summary>
internal static class ProgressWatch
{
    private const double SecondsForFleet = 30;
    private const double SecondsForRobot = 120;
    private const double SecondsToGiveUpReturning = 30;
    private const int MostNames = 20;

    /// <summary>A sentence that names the robots, or null while all is well.</summary>
    public static string? Check(IEnumerable<TrackedRobot> robots, double now)
    {
        List<TrackedRobot> bound = [.. robots.Where(robot => robot is { IsBooked: true, Goal.IsLive: true, ImposedHold: null })];
        if (bound.Count > 0 && robots.All(robot => now - robot.ProgressedAt > SecondsForFleet))
            return $"the fleet has made no progress for over {SecondsForFleet} s: {Names(bound)} cannot go on";
        var stuck = bound.FindAll(robot => now - robot.ProgressedAt > SecondsForRobot);
        return stuck.Count == 0 ? null : $"no progress for over {SecondsForRobot} s: {Names(stuck)} cannot go on";
    }

    /// <summary>Whether nothing will happen until there is a new goal or map.</summary>
    public static bool IsSettled(IEnumerable<TrackedRobot> robots, IReadOnlySet<string> closed, double now)
    {
        return robots.All(robot => robot.Goal is not { IsLive: true } && IsAtRest(robot));

        // A robot that made way and cannot return has come to rest too.
        bool IsAtRest(TrackedRobot robot) => !robot.IsBooked || robot.IsDone(closed)
            || (robot is { IsAtEndOfRoute: true, Refusal: not null } && robots.All(HasLongStood));

        bool HasLongStood(TrackedRobot robot) => now - robot.ProgressedAt > SecondsToGiveUpReturning;
    }

    private static string Names(List<TrackedRobot> robots)
    {
        var names = string.Join(", ", robots.Take(MostNames).Select(robot => robot.Name));
        return robots.Count > MostNames ? $"{names} and {robots.Count - MostNames} more" : names;
    }
}
