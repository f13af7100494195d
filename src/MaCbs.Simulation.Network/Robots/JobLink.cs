using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using Job = macbs_ros.msg.Job;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>Gives a mission's jobs to the planner node of this namespace, and follows them.</summary>
internal sealed class JobLink
{
    private const int MostAtOnce = 200;

    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, JobRecord> records = [];
    private readonly OrderedDictionary<string, long?> unanswered = [];
    private readonly TimeProvider clock;
    private readonly IPublisher<Job> jobs;
    private readonly IRequester<CommandJob_Request>? commands;

    // The Unix time of the mission's start.
    private double? epoch;

    /// <param name="confirmsStops">Whether it stands in for the person at each stop.</param>
    public JobLink(ITransport transport, TimeProvider clock, bool confirmsStops)
    {
        this.clock = clock;
        jobs = transport.CreatePublisher<Job>($"{PlannerParameters.NodeName}/jobs", JobEndpoints.Jobs.Qos);
        transport.Subscribe<JobStatus>($"{PlannerParameters.NodeName}/job_events", JobEndpoints.Events.Qos, Hear);
        if (confirmsStops)
            commands = transport.CreateRequester<CommandJob, CommandJob_Request, CommandJob_Response>($"{PlannerParameters.NodeName}/command_job");
    }

    /// <summary>Hears of each job that has ended, or was refused.</summary>
    public event Action<JobRecord>? Ended;

    /// <summary>With times on the mission's clock.</summary>
    public IReadOnlyCollection<JobRecord> Records => records.Values;

    public void Give(JobArrival arrival)
    {
        epoch ??= (clock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds - arrival.Time;
        records[arrival.Job.Id] = new JobRecord(arrival.Job, 0, arrival.Time);
        unanswered[arrival.Job.Id] = null;
    }

    /// <summary>A job sent before the planner has found this publisher is lost, so each is repeated until it is answered.</summary>
    public void Send()
    {
        foreach (var (id, _) in unanswered.Take(MostAtOnce).Where(job => job.Value is not { } then || clock.GetElapsedTime(then) >= RepeatAfter).ToList())
        {
            var job = records[id].Job;
            if (job.After.Any(unanswered.ContainsKey))
                continue;
            jobs.Publish((job with { NotBefore = epoch + job.NotBefore, Due = epoch + job.Due }).ToMessage());
            unanswered[id] = clock.GetTimestamp();
        }
    }

    private void Hear(JobStatus status)
    {
        if (records.GetValueOrDefault(status.Id) is not { IsOpen: true } old)
            return;
        var record = status.ToRecord(old.Job, old.Submitted, epoch!.Value);
        records[status.Id] = record;
        unanswered.Remove(status.Id);
        if (record.Awaits == Awaited.Confirmation)
            commands?.Send(new CommandJob_Request { Id = record.Id, Command = CommandJob_Request.CONFIRM });
        if (!record.IsOpen)
            Ended?.Invoke(record);
    }
}
