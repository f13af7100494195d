using MaCbs.Cli.Results;
using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Views.Pages;

namespace MaCbs.Cli;

/// <summary>What <c>macbs map</c> prints and stores of each type's survey.</summary>
internal static class SurveyReport
{
    private const int MostFaults = 20;
    private const int MostNotes = 5;

    public static void Print(TextWriter output, TypeSurvey survey)
    {
        var subject = survey.Terrain.Type.Name == "" ? "a robot with no type" : survey.Name;
        if (survey.Misfit is { } misfit)
            output.WriteLine(Wording.Printable($"{subject} {misfit}"));
        foreach (var (place, reason) in survey.ClosedOff)
            output.WriteLine(Wording.Printable($"{subject} is kept from {place.Name} while {reason}"));
        foreach (var (place, reason) in survey.OutOfReach)
            output.WriteLine(Wording.Printable($"{survey.Name} cannot use {place.Name}: {reason}"));
        if (survey.Layout is not { } layout)
            return;
        var found = new LayoutFindings(survey.Terrain, layout);
        List(found.UnusedEdges, MostFaults, "edges that it cannot use");
        List(found.Unreachable, MostFaults, "nodes that it cannot reach");
        List(found.Traps, MostFaults, "nodes that it cannot get back from");
        List(found.CutOffEdges, MostFaults, "edges that it cannot turn into or out of");
        List(found.SingleLanes, MostNotes, "single lanes");
        List(found.Blocking, MostNotes, "places that block a lane");

        void List(IEnumerable<SurveyFinding> findings, int most, string kind)
        {
            List<SurveyFinding> all = [.. findings];
            foreach (var finding in all.Take(most))
                output.WriteLine(Wording.Printable($"{subject} {finding.Text}"));
            if (all.Count > most)
                output.WriteLine(Wording.Printable($"{subject} has {all.Count} {kind} in all; --out lists them"));
        }
    }

    public static TypeResult ResultOf(TypeSurvey survey)
    {
        var places = survey.OutOfReach.Select(each => new UnusablePlace(each.Place.Name, each.Reason));
        var closedOff = survey.ClosedOff.Select(each => new UnusablePlace(each.Place.Name, each.Reason));
        var result = new TypeResult(survey.Terrain.Type.Name, places, closedOff);
        return survey.Layout is not { } layout ? result : result with
        {
            UnusedEdges = survey.Terrain.Drawn!.Unused.Select(each => new UnusableEdge(each.Edge.Id, $"it {each.Why}")),
            UnreachableNodes = layout.Unreachable.Select(node => node.Id),
            TrapNodes = layout.Traps.Select(node => node.Id),
            CutOffEdges = layout.CutOff.Select(edge => edge.Id),
            SingleLanes = layout.SingleLanes.Select(ResultOf),
            BlockingPlaces = layout.Blocking.Select(each => new BlockingPlace(each.Place.Name, each.Edge.Id)),
        };
    }

    private static LaneResult ResultOf(SingleLane lane)
    {
        Point[] ends = [MillimetreConverter.Round(lane.Points[0]), MillimetreConverter.Round(lane.Points[^1])];
        return new LaneResult(ends, Math.Round(lane.Metres, 2), lane.IsDeadEnd);
    }
}
