using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary>Shows a run as it goes: on a terminal a table that is drawn over, and elsewhere a line every few seconds.</summary>
internal sealed class ProgressDisplay(TextWriter output, bool isTerminal)
{
    private const int BarWidth = 20;
    private const int MostRows = 16;

    private readonly Dictionary<string, double> farthest = [];
    private double nextTime;
    private int linesShown;

    /// <summary>Prints a line that stays, above the table.</summary>
    public void Say(string line)
    {
        Erase();
        output.WriteLine(line);
    }

    public void Show(FleetRun run)
    {
        if (run.Fleet.Time < nextTime)
            return;
        nextTime = run.Fleet.Time + (isTerminal ? 0.25 : 5);
        var reports = run.Fleet.Reports.ToList();
        var states = reports.CountBy(report => report.State).OrderBy(state => state.Key).Select(state => $", {state.Value} {state.Key.Name()}");
        List<string> lines = [$"{run.Fleet.Time,5:0} s  {run.Script.GoalsReached} of {run.Script.GoalsTotal} goals{string.Concat(states)}"];
        if (isTerminal)
            lines.AddRange(reports.Take(Math.Min(MostRows, Console.WindowHeight - 2)).Select(Row));
        Erase();
        // A line that wrapped could not be drawn over.
        var width = isTerminal && Console.WindowWidth > 1 ? Console.WindowWidth - 1 : int.MaxValue;
        output.Write(string.Concat(lines.Select(line => line[..Math.Min(line.Length, width)] + "\n")));
        linesShown = isTerminal ? lines.Count : 0;
    }

    public void Erase()
    {
        if (linesShown > 0)
            output.Write($"\e[{linesShown}F\e[J");
        linesShown = 0;
    }

    private string Row(RobotReport report)
    {
        var left = report is { Goal: { } goal, Pose: { } pose } ? goal.Position.DistanceTo(pose.Position) : 0;
        var most = farthest[report.Robot] = Math.Max(Math.Max(left, 0.01), farthest.GetValueOrDefault(report.Robot));
        var bar = new string('#', (int)Math.Round(BarWidth * (1 - (left / most)))).PadRight(BarWidth, '.');
        return Wording.Printable($"  {report.Robot,-10} [{bar}] {left,5:0.0} m  {(report.Reason == "" ? report.State.Name() : report.Reason)}");
    }
}
