using System.CommandLine;
using System.Diagnostics;
using MaCbs.Cli.Results;
using MaCbs.Formats;
using MaCbs.Formats.MovingAi;
using MaCbs.Search;
using MaCbs.Views.Pages;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs solve</c>: one instance of the MovingAI benchmark.</summary>
internal static class SolveCommand
{
    private static readonly Option<string> Map = SharedOptions.RequiredFile("--map", "M.map", "A MovingAI grid.");
    private static readonly Option<string> Scenario = SharedOptions.RequiredFile("--scen", "S.scen", "A MovingAI scenario for that grid.");
    private static readonly Option<string> Agents = new("--agents") { HelpName = "K", Description = "Takes the scenario's first K agents. Default: all." };

    public static Command Create() => SharedOptions.Command(
        "solve", "Solves one MovingAI instance on its four-connected grid.", [Map, Scenario, Agents, SharedOptions.Html], Run);

    private static int Run(Invocation call)
    {
        var options = call.ReadParameters().SearchOptions;
        var count = call.Get(Agents) is { } text ? AgentCount(text) : (int?)null;
        var cells = MovingAiMap.Read(call.GetRequired(Map));

        // Making the graph counts as searching; reading files does not.
        var stopwatch = Stopwatch.StartNew();
        var grid = cells.ToGraph();
        stopwatch.Stop();
        var agents = MovingAiScenario.Read(call.GetRequired(Scenario), grid, count);
        var timeLeft = options.TimeLimit - TimeSpan.FromTicks(Math.Min(stopwatch.Elapsed.Ticks, options.TimeLimit.Ticks / 2));
        stopwatch.Start();
        var result = MapfSolver.Solve(grid.Graph, agents, options with { TimeLimit = timeLeft }, CancellationToken.None);
        var elapsed = stopwatch.Elapsed;

        call.Output.WriteLine($"{Wording.Count(agents.Count, "agent")} on a grid of {grid.Width} x {grid.Height}");
        SearchSummary.Write(call.Output, result, elapsed);
        call.WriteResult(SolverResult.Of(grid, result, elapsed), ResultJson.Default.SolverResult);
        if (call.Get(SharedOptions.Html) is { } page)
            GridPage.Write(page, Path.GetFileName(call.GetRequired(Scenario)), grid, agents, result);
        return result.IsSolved ? ExitCode.Done : ExitCode.FellShort;
    }

    private static int AgentCount(string text) => int.TryParse(text, out var count) && count > 0
        ? count
        : throw new InputException($"--agents must be a whole number from 1, but is {Wording.Quote(text)}");
}
