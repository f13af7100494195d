using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Routing;
using MaCbs.Formats;

namespace MaCbs.Views.Pages;

/// <summary>One thing that a survey found.</summary>
/// <param name="Text">For users.</param>
/// <param name="Place">Where to look.</param>
/// <param name="Name">The place that it is about, or empty.</param>
internal sealed record SurveyFinding(string Text, Point Place, string Name = "");

/// <summary>Puts the survey of a type's layout into words. Each text follows the type's name.</summary>
internal sealed class LayoutFindings(Terrain terrain, LayoutSurvey survey)
{
    private Layout Layout => terrain.Type.Layout!;

    public IEnumerable<SurveyFinding> UnusedEdges => terrain.Drawn!.Unused.Select(each =>
        new SurveyFinding($"cannot use the edge {Wording.Quote(each.Edge.Id)}: it {each.Why}", MiddleOf(each.Edge)));

    public IEnumerable<SurveyFinding> Unreachable => survey.Unreachable.Select(node => OfNode("cannot reach", node));

    public IEnumerable<SurveyFinding> Traps => survey.Traps.Select(node => OfNode("cannot get back from", node));

    /// <summary>The edges that are cut off, but for those at a node that is named already.</summary>
    public IEnumerable<SurveyFinding> CutOffEdges
    {
        get
        {
            var named = survey.Unreachable.Concat(survey.Traps).ToHashSet();
            return survey.CutOff
                .Where(edge => !named.Contains(Layout.Nodes[edge.From]) && !named.Contains(Layout.Nodes[edge.To]))
                .Select(edge =>
                    new SurveyFinding($"cannot turn into or out of the edge {Wording.Quote(edge.Id)}", MiddleOf(edge)));
        }
    }

    public IEnumerable<SurveyFinding> SingleLanes => survey.SingleLanes.Select(lane => new SurveyFinding(
        $"cannot pass another on {lane.Metres:0.0} m {Between(lane.Points[0], lane.Points[^1])}"
            + (lane.IsDeadEnd ? ", a dead end" : ""),
        lane.Points[lane.Points.Count / 2]));

    /// <summary>Parking places and chargers come first, since robots stay longest there.</summary>
    public IEnumerable<SurveyFinding> Blocking => survey.Blocking.OrderByDescending(each => each.Place.Kind)
        .Select(each => new SurveyFinding(
            $"blocks the edge {Wording.Quote(each.Edge.Id)} while it stands at {each.Place.Name}",
            each.Place.Pose.Position,
            each.Place.Name));

    private static SurveyFinding OfNode(string fault, LayoutNode node) =>
        new($"{fault} the node {Wording.Quote(node.Id)} at {Screening.Describe(node.Position)}", node.Position);

    private Point MiddleOf(LayoutEdge edge) =>
        edge.Way is [] ? Layout.Nodes[edge.From].Position : edge.Way[edge.Way.Count / 2].At(0.5).Position;

    private string Between(Point from, Point to) =>
        NameAt(from) == NameAt(to) ? $"of a loop through {NameAt(from)}" : $"from {NameAt(from)} to {NameAt(to)}";

    private string NameAt(Point point) =>
        Layout.NodeNear(point, terrain.Type.Tolerance) is { } node ? Wording.Quote(node.Id) : Screening.Describe(point);
}
