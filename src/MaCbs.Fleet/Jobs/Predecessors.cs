using MaCbs.Fleet.Buildings;

namespace MaCbs.Fleet.Jobs;

/// <summary>The rules of jobs that come after other jobs.</summary>
internal static class Predecessors
{
    private const int MostNamed = 5;

    /// <summary>Jobs with different ids, each behind those of them that it comes after. A ring is left out.</summary>
    public static List<Job> InOrder(IReadOnlyList<Job> jobs)
    {
        var ids = jobs.Select(job => job.Id).ToHashSet();
        var waitsFor = jobs.ToDictionary(job => job.Id, job => job.After.Count(ids.Contains));
        var successors = jobs.SelectMany(job => job.After, (job, id) => (id, job)).ToLookup(each => each.id, each => each.job);
        List<Job> ordered = [.. jobs.Where(job => waitsFor[job.Id] == 0)];
        for (var next = 0; next < ordered.Count; next++)
        {
            foreach (var successor in successors[ordered[next].Id])
            {
                waitsFor[successor.Id]--;
                if (waitsFor[successor.Id] == 0)
                    ordered.Add(successor);
            }
        }
        return ordered;
    }

    /// <summary>One of some jobs that could never start, with the cause. Null if there is none.</summary>
    /// <param name="jobs">With different ids.</param>
    /// <param name="isKnown">Whether another job has some id.</param>
    public static (Job Job, string Cause)? FindFault(IReadOnlyList<Job> jobs, Func<string, bool> isKnown)
    {
        var byId = jobs.ToDictionary(job => job.Id);
        foreach (var job in jobs)
        {
            if (job.After.FirstOrDefault(id => !byId.ContainsKey(id) && !isKnown(id)) is { } unknown)
                return (job, $"the job '{job.Id}' comes after '{unknown}', but there is no such job");
        }
        foreach (var job in InOrder(jobs))
            byId.Remove(job.Id);
        if (jobs.FirstOrDefault(job => byId.ContainsKey(job.Id)) is not { } walker)
            return null;

        // Each job that is left waits for another of them, so a walk along those ends up on a ring.
        OrderedDictionary<string, Job> path = [];
        while (!path.ContainsKey(walker.Id))
        {
            path[walker.Id] = walker;
            walker = byId[walker.After.First(byId.ContainsKey)];
        }
        List<string> ring = [.. path.Keys.Skip(path.IndexOf(walker.Id)), walker.Id];
        return (walker, $"jobs wait for each other in a ring: {Listed(ring, " after ")}");
    }

    /// <summary>Frees the jobs whose predecessors are done, and asks for a decision where one has ended otherwise.</summary>
    /// <exception cref="JobStoreException">The store cannot be read.</exception>
    public static void Review(JobBoard board)
    {
        // Thousands of jobs may come after one that has ended, and each look at the store holds the robots up.
        Dictionary<string, JobState?> states = [];
        foreach (var record in board.Open.Where(record => record.Predecessors is not []).ToList())
        {
            List<string> done = [];
            List<string> undone = [];
            foreach (var id in record.Predecessors.Where(id => board.FindOpen(id) is null))
            {
                var state = states.Remember(id, () => board.Find(id)?.State);
                if (state == JobState.Done)
                    done.Add(id);
                else if (state is not (JobState.Queued or JobState.Running))
                    undone.Add(id);
            }
            var freed = record with { Predecessors = [.. record.Predecessors.Except(done)] };
            var reason = $"it comes after {Listed(undone, " and ")}, which will not be done";
            if (undone is not [] && record.Reason != reason)
                board.Note(freed with { Awaits = Awaited.Decision, Reason = reason }, $"waits for a decision: {reason}");
            else if (done is not [])
                board.Note(freed with { Reason = undone is [] ? "" : reason }, $"no longer waits for {Listed(done, " and ")}");
        }
    }

    public static string WordsOfWait(JobRecord record) => $"it comes after {Listed(record.Predecessors, " and ")}";

    private static string Listed(IReadOnlyList<string> ids, string between) =>
        string.Join(between, ids.Take(MostNamed).Select(id => $"'{id}'"))
        + (ids.Count > MostNamed ? $" and {ids.Count - MostNamed} more" : "");
}
