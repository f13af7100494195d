using System.Text.Json;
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
            var subject = survey.Terrain.Type.Name == "" ? "a robot with no type" : survey.Name;
            foreach (var finding in all.Take(most))
                output.WriteLine(Wording.Printable($"{subject} {finding.Text}"));
            if (all.Count > most)
                output.WriteLine(Wording.Printable($"{subject} has {all.Count} {kind} in all; --out lists them"));
        }
    }

    public static void Write(Utf8JsonWriter json, TypeSurvey survey)
    {
        json.WriteString("name", survey.Terrain.Type.Name);
        json.WriteObjects("unusable_places", survey.OutOfReach, each =>
        {
            json.WriteString("place", each.Place.Name);
            json.WriteString("reason", each.Reason);
        });
        if (survey.Layout is not { } layout)
            return;
        json.WriteObjects("unused_edges", survey.Terrain.Drawn!.Unused, each =>
        {
            json.WriteString("edge", each.Edge.Id);
            json.WriteString("reason", $"it {each.Why}");
        });
        json.WriteArray("unreachable_nodes", layout.Unreachable, node => json.WriteStringValue(node.Id));
        json.WriteArray("trap_nodes", layout.Traps, node => json.WriteStringValue(node.Id));
        json.WriteArray("cut_off_edges", layout.CutOff, edge => json.WriteStringValue(edge.Id));
        json.WriteObjects("single_lanes", layout.SingleLanes, lane =>
        {
            json.WriteArray("ends", [lane.Points[0], lane.Points[^1]], json.WritePoint);
            json.WriteNumber("metres", Math.Round(lane.Metres, 2));
            json.WriteBoolean("dead_end", lane.IsDeadEnd);
        });
        json.WriteObjects("blocking_places", layout.Blocking, each =>
        {
            json.WriteString("place", each.Place.Name);
            json.WriteString("edge", each.Edge.Id);
        });
    }
}
