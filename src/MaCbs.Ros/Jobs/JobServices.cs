using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using Serilog;
using Job = macbs_ros.msg.Job;

namespace MaCbs.Ros.Jobs;

/// <summary>The services and topics through which jobs are given, steered and watched.</summary>
internal sealed class JobServices
{
    private const int MostListed = 1000;
    private const string By = "ROS";

    private readonly IFleetControls fleet;
    private readonly IPublisher<JobStatus> events;
    private readonly List<Job> received = [];
    private readonly List<JobRecord> untold = [];
    private readonly ILogger log;

    public JobServices(ITransport transport, IFleetControls fleet, ILogger log)
    {
        this.fleet = fleet;
        this.log = log;
        events = JobEndpoints.Events.Advertise(transport);
        fleet.Jobs.Board.Changed += change => untold.Add(change.Record);
        JobEndpoints.Jobs.Subscribe(transport, received.Add);
        JobEndpoints.Submit.Serve(transport, request =>
        {
            var answer = Submit(request.Job);
            return new SubmitJob_Response { Success = answer.IsSuccess, Reason = answer.Reason, Status = answer.Record?.ToMessage() ?? new() };
        });
        JobEndpoints.SubmitBatch.Serve(transport, request =>
        {
            var answer = Try(() => fleet.Submit(request.Jobs.ConvertAll(job => job.ToJob(fleet.Site)), By));
            return new() { Success = answer.IsSuccess, Reason = answer.Reason, Statuses = [.. answer.Records.Select(record => record.ToMessage())] };
        });
        JobEndpoints.Change.Serve(transport, request =>
        {
            var answer = Try(() => fleet.Amend(request.Id, request.ToAmendment(), By));
            return new() { Success = answer.IsSuccess, Reason = answer.Reason, Status = answer.Record?.ToMessage() ?? new() };
        });
        JobEndpoints.Command.Serve(transport, Command);
        JobEndpoints.Get.Serve(transport, Get);
        JobEndpoints.CommandRobots.Serve(transport, CommandRobots);
    }

    /// <summary>Takes the jobs that have come on the topic, and publishes the changes, which by now are stored.</summary>
    public void Update()
    {
        foreach (var jobs in received.Chunk(JobBoard.LargestBatch))
            Receive(jobs);
        received.Clear();
        untold.ForEach(record => events.Publish(record.ToMessage()));
        untold.Clear();
    }

    private Answer Submit(Job job) => Try(() => fleet.Submit(job.ToJob(fleet.Site), By));

    private static Answer Try(Func<Answer> ask)
    {
        try
        {
            return ask();
        }
        catch (InputException fault)
        {
            return new Answer(Verdict.Invalid, fault.Message);
        }
    }

    /// <summary>Each write waits for the disk, and the robots with it. So a burst is stored as one, if all of it is good.</summary>
    private void Receive(Job[] jobs)
    {
        var answer = Try(() => fleet.Submit(Array.ConvertAll(jobs, job => job.ToJob(fleet.Site)), By));
        if (answer.IsSuccess)
            untold.AddRange(answer.Records.Except(untold).ToList());
        else
            Array.ForEach(jobs, Receive);
    }

    private void Receive(Job job)
    {
        var answer = Submit(job);
        if (answer.Verdict == Verdict.Repeated)
            untold.Add(answer.Record!);
        if (answer.IsSuccess)
            return;
        log.Warning("job {Job:l} refused: {Reason:l}", Wording.Quote(job.Id), answer.Reason);
        events.Publish(new JobStatus { Id = job.Id, State = JobStatus.REFUSED, Reason = answer.Reason });
    }

    private CommandJob_Response Command(CommandJob_Request request)
    {
        var commands = Enum.GetValues<JobCommand>().ToDictionary(each => each.Name());
        if (!commands.TryGetValue(request.Command, out var command))
            return new() { Reason = $"the command must be one of {string.Join(", ", commands.Keys)}, but is {Wording.Quote(request.Command)}" };
        var answer = fleet.Jobs.Command(request.Id, command, By);
        return new() { Success = answer.IsSuccess, Reason = answer.Reason, Status = answer.Record?.ToMessage() ?? new() };
    }

    private GetJobs_Response Get(GetJobs_Request request)
    {
        var board = fleet.Jobs.Board;
        if (request.Ids.Count > MostListed)
            return new() { Reason = $"ask for at most {MostListed} jobs" };
        try
        {
            List<JobRecord?> found = request.Ids is [] ? [.. board.StoredOpen.OrderBy(record => record.Number).Take(MostListed)] : request.Ids.ConvertAll(board.Find);
            var reason = found.Contains(null) ? $"there is no job {Wording.Quote(request.Ids[found.IndexOf(null)])}" : "";
            return new() { Success = reason == "", Reason = reason, Jobs = [.. found.OfType<JobRecord>().Select(record => record.ToMessage())] };
        }
        catch (JobStoreException fault)
        {
            return new() { Reason = fault.Message };
        }
    }

    private CommandRobots_Response CommandRobots(CommandRobots_Request request)
    {
        bool? isPaused = request.Command switch { CommandRobots_Request.PAUSE => true, CommandRobots_Request.RESUME => false, _ => null };
        bool? isInService = request.Command switch { CommandRobots_Request.IN_SERVICE => true, CommandRobots_Request.OUT_OF_SERVICE => false, _ => null };
        bool? isLoaded = request.Command == CommandRobots_Request.UNLOADED ? false : null;
        if ((isPaused ?? isInService ?? isLoaded) is null)
            return new() { Reason = $"the command must be one of pause, resume, out_of_service, in_service, unloaded, but is {Wording.Quote(request.Command)}" };
        var answers = (request.Robots is [] ? [""] : request.Robots).ConvertAll(robot => fleet.Switch(robot, isPaused, isInService, isLoaded));
        log.Information("{Command:l}: {Robots:l}", request.Command, request.Robots is [] ? "the fleet" : Wording.Quote(string.Join(", ", request.Robots)));
        return new() { Success = answers.TrueForAll(answer => answer.IsSuccess), Reason = answers.Find(answer => answer.Reason != "")?.Reason ?? "" };
    }
}
