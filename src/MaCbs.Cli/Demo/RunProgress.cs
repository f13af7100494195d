using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Simulation;
using Spectre.Console;

namespace MaCbs.Cli.Demo;

/// <summary>Words how far a run is, with a row for each of its first robots.</summary>
internal sealed class RunProgress(FleetRun run)
{
    private const int BarWidth = 20;
    private const int MostRows = 16;

    private readonly Dictionary<string, double> farthest = [];

    public string Headline()
    {
        var states = run.Fleet.Reports.CountBy(report => report.State).OrderBy(state => state.Key).Select(state => $", {state.Value} {state.Key.Name()}");
        return $"{run.Fleet.Time,5:0} s  {run.Script.GoalsReached} of {run.Script.GoalsTotal} goals{string.Concat(states)}";
    }

    public Grid Robots()
    {
        var grid = new Grid().AddColumns(new GridColumn().NoWrap(), new GridColumn().NoWrap(), new GridColumn().NoWrap().RightAligned(), new GridColumn());
        foreach (var report in run.Fleet.Reports.Take(MostRows))
            grid.AddRow([.. Row(report).Select(cell => new Text(Wording.Printable(cell)))]);
        return grid;
    }

    private string[] Row(RobotReport report)
    {
        var left = report is { Goal: { } goal, Pose: { } pose } ? goal.Position.DistanceTo(pose.Position) : 0;
        var most = Math.Max(Math.Max(left, 0.01), farthest.GetValueOrDefault(report.Robot));
        farthest[report.Robot] = most;
        var bar = new string('#', (int)Math.Round(BarWidth * (1 - (left / most)))).PadRight(BarWidth, '.');
        return [report.Robot, $"[{bar}]", $"{left:0.0} m", report.Reason == "" ? report.State.Name() : report.Reason];
    }
}
