using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>The routes under /api/jobs.</summary>
internal sealed class JobRoutes(FleetGateway gateway)
{
    private const int UsualPage = 100;
    private const int LargestPage = 500;

    public IEnumerable<Route> All =>
    [
        new("GET", "/api/jobs", List),
        new("POST", "/api/jobs", Submit),
        new("GET", "/api/jobs/{id}", Show),
        new("DELETE", "/api/jobs/{id}", context => Command(context, JobCommand.Cancel)),
        .. Enum.GetValues<JobCommand>().Except([JobCommand.Cancel])
            .Select(command => new Route("POST", $"/api/jobs/{{id}}/{command.Name()}", context => Command(context, command))),
    ];

    private async Task<Reply?> Submit(HttpContext context)
    {
        // A mission's job may be sent as it stands, if it is due at once.
        var body = await context.ReadBody();
        var job = JobReader.Read(body, FleetRequests.NewJobId, "time");
        ((YamlMapping)body).Optional("time")?.AsNumber("time", "0 or left out, since a job is due when it is sent", time => time == 0);
        var answer = await gateway.Ask(fleet => fleet.Submit(job));
        if (answer.IsSuccess)
            context.Response.Headers.Location = $"/api/jobs/{Uri.EscapeDataString(job.Id)}";
        return Reply.Of(answer, accepted: 201);
    }

    private async Task<Reply?> List(HttpContext context)
    {
        var state = context.Query("state")?.AsChoice<JobState>("state");
        var limit = (int)(context.Whole("limit", LargestPage) ?? UsualPage);
        var before = context.Whole("before", long.MaxValue) ?? long.MaxValue;
        var records = await gateway.Ask(fleet => fleet.Jobs.Board.Page(state, before, limit + 1));
        var filter = state is null ? "" : $"&state={state.Value.Name()}";
        return Reply.Json(json =>
        {
            json.WriteObjects("jobs", records.Take(limit), json.WriteRecord);
            json.WriteString("next", records.Count > limit ? $"/api/jobs?before={records[limit - 1].Number}&limit={limit}{filter}" : null);
        });
    }

    private async Task<Reply?> Show(HttpContext context)
    {
        var id = context.Part("id");
        var (record, history) = await gateway.Ask(fleet => fleet.Jobs.Board.Find(id) is { } found ? (found, fleet.Jobs.Board.HistoryOf(found)) : (null, []));
        return record is null ? Reply.Error(404, $"there is no job {Wording.Quote(id)}") : Reply.Json(json =>
        {
            json.WriteRecord(record);
            json.WriteObjects("history", history, line =>
            {
                json.WriteNumber("time", Math.Round(line.Time, 3));
                json.WriteString("robot", line.Robot);
                json.WriteString("text", line.Text);
            });
        });
    }

    private async Task<Reply?> Command(HttpContext context, JobCommand command)
    {
        var id = context.Part("id");
        return Reply.Of(await gateway.Ask(fleet => fleet.Jobs.Command(id, command)));
    }
}
