using System.ComponentModel;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;
using JobView = MaCbs.Formats.Jobs.JobView<System.DateTimeOffset>;

namespace MaCbs.Http;

internal sealed record JobPage(
    IReadOnlyList<JobView> Jobs, [property: Description("The address of the next page, or null.")] string? Next);

internal sealed record BatchReceipt([property: Description("In the batch's order.")] IReadOnlyList<JobView> Jobs);

/// <summary>The routes that give, find and steer jobs.</summary>
internal sealed class JobRoutes(FleetGateway gateway)
{
    private const int UsualPage = 100;
    private const int LargestPage = 500;
    private const int MostBatchBytes = 4 << 20;

    private static readonly Parameter[] Filters =
    [
        new("state", "string", "queued, running, done, cancelled or failed."),
        new("q", "string", "A part of the id. The letters A to Z match in either case."),
        new("robot", "string", "The one that has the job, or had it at its end."),
        new("since", "string", "Changed at this time or later: ISO 8601, or Unix seconds."),
        new("awaits", "boolean", "Whether it waits for a person."),
        new("limit", "integer", $"From 1 to {LargestPage}. By default {UsualPage}."),
        new("before", "integer", "As in `next`."),
    ];

    public IEnumerable<Route> All =>
    [
        Route.Of("GET /api/jobs", "findJobs", "Jobs, the newest first", Find) with { Query = Filters },
        Route.Of("POST /api/jobs", "giveJob", "Give the fleet a job", Submit) with
        {
            Body = ApiJson.Default.Job,
            Statuses = [201, 200],
        },
        Route.Of("POST /api/batches", "giveBatch", "Give the fleet all of some jobs, or none", SubmitBatch) with
        {
            Body = ApiJson.Default.Batch,
            Statuses = [201, 200],
            MostBodyBytes = MostBatchBytes,
        },
        Route.Of("GET /api/jobs/{id}", "getJob", "One job, with its history and where its time went", Show),
        Route.Of("PATCH /api/jobs/{id}", "changeJob", "Change an open job's priority or due time", Amend) with
        {
            Body = ApiJson.Default.JobChange,
        },
        Route.Of("DELETE /api/jobs/{id}", "cancelJob", "Cancel a job", call => Command(call, JobCommand.Cancel)),
        RouteOf(JobCommand.Confirm, "Let the robot leave the stop at which it waits"),
        RouteOf(JobCommand.Resume, "Let a job that waits for a decision go on"),
        RouteOf(JobCommand.Requeue, "Start a job again from its first stop, with any robot"),
        RouteOf(JobCommand.Fail, "End a job as failed"),
    ];

    public static JobView ViewOf(JobRecord record) => record.View(Moments.ToMoment);

    private Route RouteOf(JobCommand command, string summary) =>
        Route.Of($"POST /api/jobs/{{id}}/{command.Name()}", $"{command.Name()}Job", summary, call => Command(call, command));

    private async Task<JobView> Submit(Call call)
    {
        var job = JobReader.ReadRequest(await call.ReadBody());
        var answer = Refusal.Unless(await gateway.Ask(fleet => fleet.Submit(job, call.By)));
        call.Context.Response.StatusCode = answer.Verdict == Verdict.Accepted ? 201 : 200;
        call.Context.Response.Headers.Location = $"/api/jobs/{Uri.EscapeDataString(job.Id)}";
        return ViewOf(answer.Record!);
    }

    private async Task<BatchReceipt> SubmitBatch(Call call)
    {
        var nodes = (await call.ReadKeys()).Required("jobs", "the body").AsList("jobs", "a list");
        List<Job> jobs = [.. nodes.Select(JobReader.ReadRequest)];
        var answer = Refusal.Unless(await gateway.Ask(fleet => fleet.Submit(jobs, call.By)));
        call.Context.Response.StatusCode = answer.Verdict == Verdict.Accepted ? 201 : 200;
        return new BatchReceipt([.. answer.Records.Select(ViewOf)]);
    }

    private async Task<JobPage> Find(Call call)
    {
        var limit = (int)(call.Whole("limit", LargestPage) ?? UsualPage);
        var filter = new JobFilter
        {
            State = call.Query("state")?.AsChoice<JobState>("state"),
            PartOfId = call.Query("q")?.Text,
            Robot = call.Query("robot")?.Text,

            // A time that the API has given is rounded to the millisecond.
            ChangedSince = call.Time("since") - 0.0005,
            AwaitsPerson = call.Query("awaits")?.AsFlag("awaits"),
            Before = call.Whole("before", long.MaxValue) ?? long.MaxValue,
        };
        var records = await gateway.Ask(fleet => fleet.Jobs.Board.Search(filter, limit + 1));
        var others = QueryString.Create(call.Context.Request.Query.Where(each => each.Key != "before"));
        var next = records.Count > limit ? $"/api/jobs{others.Add("before", $"{records[limit - 1].Number}")}" : null;
        return new JobPage([.. records.Take(limit).Select(ViewOf)], next);
    }

    private Task<JobView> Show(Call call)
    {
        var id = call.Id;
        return gateway.Ask(fleet =>
        {
            var board = fleet.Jobs.Board;
            var record = board.Find(id) ?? throw new Refusal(404, $"there is no job {Wording.Quote(id)}");
            return ViewOf(record) with
            {
                Spent = board.SpentOn(record).View(),
                History = board.Store.HistoryOf(record).ConvertAll(JobViews.View),
            };
        });
    }

    private async Task<JobView> Amend(Call call)
    {
        var id = call.Id;
        var keys = await call.ReadKeys();
        var amendment = new Amendment(
            keys.Given("priority")?.AsPriority("priority"), keys.Optional("due") is not null, keys.Given("due")?.AsMoment("due"));
        return ViewOf(Refusal.Unless(await gateway.Ask(fleet => fleet.Amend(id, amendment, call.By))).Record!);
    }

    private async Task<JobView> Command(Call call, JobCommand command)
    {
        var id = call.Id;
        return ViewOf(Refusal.Unless(await gateway.Ask(fleet => fleet.Jobs.Command(id, command, call.By))).Record!);
    }
}
