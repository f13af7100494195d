using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Missions;

/// <summary>Collects the jobs of one file, and checks them against each other.</summary>
internal sealed class JobList
{
    private readonly OrderedDictionary<string, (JobArrival Arrival, Place Place)> byId = [];

    public void Add(JobArrival arrival, Place place)
    {
        var id = arrival.Job.Id;
        if (byId.TryGetValue(id, out var first))
            throw place.Fault($"two jobs have the id {Wording.Quote(id)}; the first is on line {first.Place.Line}");
        byId[id] = (arrival, place);
    }

    /// <summary>The jobs in order of time. None comes before a job that it waits for, which a planner would refuse.</summary>
    public List<JobArrival> InOrder()
    {
        List<Job> jobs = [.. byId.Values.Select(each => each.Arrival.Job)];
        if (Predecessors.FindFault(jobs, _ => false) is var (job, cause))
            throw byId[job.Id].Place.Fault(Wording.Printable(cause));
        OrderedDictionary<string, JobArrival> arrivals = [];
        foreach (var next in Predecessors.InOrder(jobs))
        {
            var time = next.After.Select(id => arrivals[id].Time).Append(byId[next.Id].Arrival.Time).Max();
            arrivals[next.Id] = new JobArrival(time, next);
        }
        return [.. arrivals.Values.OrderBy(arrival => arrival.Time)];
    }
}
