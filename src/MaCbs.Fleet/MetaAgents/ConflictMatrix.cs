using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>The paper's conflict matrix, and its rule for merging. A robot's counts last until it is served.</summary>
internal sealed class ConflictMatrix
{
    private readonly Dictionary<PlannedRobot, Dictionary<PlannedRobot, int>> counts = [];

    public void Count(PlannedRobot first, PlannedRobot second)
    {
        Add(first, second);
        Add(second, first);
    }

    public void Forget(PlannedRobot robot)
    {
        counts.Remove(robot, out var row);
        foreach (var other in row?.Keys.AsEnumerable() ?? [])
            counts[other].Remove(robot);
    }

    /// <summary>Merges into a group each robot whose conflicts with its members add up to more than a bound.</summary>
    public List<PlannedRobot> Merge(IEnumerable<PlannedRobot> group, int bound)
    {
        List<PlannedRobot> members = [.. group.Distinct()];
        Dictionary<PlannedRobot, int> sums = [];
        for (var index = 0; index < members.Count; index++)
        {
            foreach (var (other, count) in counts.GetValueOrDefault(members[index]) ?? [])
            {
                sums[other] = sums.GetValueOrDefault(other) + count;
                if (sums[other] > bound && !other.Condition.IsHeld && !members.Contains(other))
                    members.Add(other);
            }
        }
        return members;
    }

    private void Add(PlannedRobot robot, PlannedRobot other)
    {
        if (!counts.ContainsKey(robot))
            counts[robot] = [];
        counts[robot][other] = counts[robot].GetValueOrDefault(other) + 1;
    }
}
