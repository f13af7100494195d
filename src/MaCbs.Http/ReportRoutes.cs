using System.Text;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;

namespace MaCbs.Http;

/// <summary>The routes of a report for a shift.</summary>
internal sealed class ReportRoutes(FleetGateway gateway)
{
    private const double Shift = 8 * 3600;
    private const int MostDays = 31;

    // So few that the fleet's thread reads them in some milliseconds.
    private const int LinesAtOnce = 1000;

    private static readonly Parameter[] Period =
    [
        new("from", "string", "ISO 8601, or Unix seconds. By default eight hours before `to`."),
        new("to", "string", "By default now."),
    ];

    public IEnumerable<Route> All =>
    [
        Route.Of("GET /api/report", "getReport", "The jobs of a period, and each robot's use and lost time", Make) with
        {
            Query = Period,
        },
        new("GET /api/report.csv", "getReportAsCsv", "The same as a table", SendCsv) { MediaType = "text/csv", Query = Period },
    ];

    private async Task SendCsv(Call call) => await call.Send(Encoding.UTF8.GetBytes((await Make(call)).ToCsv()));

    private async Task<Report> Make(Call call)
    {
        var (now, robots) = await gateway.Ask(fleet => (fleet.Jobs.Board.Time, fleet.Coordinator.Robots.Keys.ToList()));
        var to = call.Time("to") ?? now;
        var from = call.Time("from") ?? to - Shift;
        if (to - from is <= 0 or > MostDays * 86_400)
            throw new InputException($"from must lie before to, by at most {MostDays} days");
        var tally = new Tally([]);
        var cursor = (Time: from, Id: 0L);
        while (true)
        {
            call.Context.RequestAborted.ThrowIfCancellationRequested();
            var lines = await gateway.Ask(fleet => fleet.Jobs.Board.Store.LinesBetween(cursor, to, LinesAtOnce));
            tally.Add(lines.SelectMany(Tally.EntriesOf));
            if (lines.Count < LinesAtOnce)
                return Report.Of(tally, (from, to), robots);
            cursor = (lines[^1].Time, lines[^1].Id);
        }
    }
}
