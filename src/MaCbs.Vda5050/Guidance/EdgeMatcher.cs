using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;

namespace MaCbs.Vda5050.Guidance;

/// <summary>An edge of a layout as a plan drives it.</summary>
/// <param name="End">The node that it leads to.</param>
/// <param name="Metres">Along the plan's path to that node.</param>
/// <param name="Speed">The most m/s that the plan allows anywhere on it.</param>
internal sealed record DrivenEdge(LayoutEdge Edge, LayoutNode End, double Metres, Gear Gear, double Speed);

/// <summary>Finds the edges that a plan follows, by its geometry alone. It serves one search.</summary>
/// <remarks>Edges may be drawn over each other, so a choice that leads nowhere is taken back.</remarks>
/// <param name="tolerance">The metres by which the plan may be beside its edges, as it is where it begins.</param>
/// <param name="horizon">How many edges are wanted beyond the released part.</param>
internal sealed class EdgeMatcher(Guideway guideway, PlannedPath path, double tolerance, int horizon)
{
    /// <summary>Metres within which two points are one.</summary>
    public const double Same = 0.002;

    private const double SampleSpacing = 0.25;

    private readonly HashSet<(string Node, long Place)> tried = [];
    private readonly List<DrivenEdge> chain = [];

    /// <summary>The edges from a node on, or null if the plan follows none.</summary>
    /// <param name="metres">Along the path to that node.</param>
    public List<DrivenEdge>? From(LayoutNode node, double metres) => GoesOn(node, metres) ? [.. chain] : null;

    /// <summary>The same for a vehicle between two nodes. The first edge is the one that it is on.</summary>
    /// <param name="metres">Along the path to the vehicle.</param>
    public List<DrivenEdge>? From(Point position, double metres)
    {
        var edges = guideway.Layout.EdgesNear(position, tolerance).Select(each => each.Edge).Distinct();
        var fits = edges.Select(edge => Fit(edge, metres, MetresAlong(edge, position)))
            .Where(fit => fit?.Driven.Metres > metres + Same);
        return GoesOnByOneOf(fits) ? [.. chain] : null;
    }

    private static double MetresAlong(LayoutEdge edge, Point position)
    {
        var (index, nearest) = edge.Way.Index().MinBy(each => each.Item.DistanceTo(position));
        var before = edge.Way.Take(index).Sum(curve => curve.Length);
        return before + (Math.Clamp(nearest.Along(position), 0, 1) * nearest.Length);
    }

    private bool GoesOn(LayoutNode node, double metres)
    {
        if (metres >= path.Length - Same || chain.Count(edge => edge.Metres > path.Released + Same) > horizon)
            return true;
        var isNew = tried.Add((node.Id, (long)(metres / Same)));
        return isNew && GoesOnByOneOf(guideway.Leaving(node).Select(edge => Fit(edge, metres, 0)));
    }

    /// <summary>The planner puts a waypoint on each node of its way, and on none that it only passes over.</summary>
    private bool GoesOnByOneOf(IEnumerable<Match?> fits)
    {
        var ranked = fits.OfType<Match>()
            .OrderBy(fit => fit.Driven.Edge.Way.Count == 0)
            .ThenBy(fit => !fit.EndsAtWaypoint)
            .ThenBy(fit => Math.Round(fit.Off / Same))
            .ThenBy(fit => fit.Driven.Metres);
        foreach (var fit in ranked)
        {
            chain.Add(fit.Driven);
            if (GoesOn(fit.Driven.End, fit.Driven.Metres))
                return true;
            chain.RemoveAt(chain.Count - 1);
        }
        return false;
    }

    /// <summary>Null unless the path follows the rest of an edge, in a gear that the edge allows.</summary>
    /// <param name="start">Along the path to where the two are together.</param>
    /// <param name="skipped">Along the edge to there.</param>
    private Match? Fit(LayoutEdge edge, double start, double skipped)
    {
        var end = guideway.Layout.Nodes[edge.To];
        if (edge.Way.Count == 0)
            return new Match(
                new DrivenEdge(edge, end, start, edge.Gear ?? Gear.Forward, double.PositiveInfinity), 0, false);
        var metres = start - skipped;
        var off = 0.0;
        foreach (var piece in edge.Way.SelectMany(curve => curve.Pieces(SampleSpacing)))
        {
            metres += piece.Length;
            off = metres < start ? off : Math.Max(off, path.PointAt(metres).DistanceTo(piece.To.Position));
            if (off > 2 * tolerance)
                return null;
        }
        var arrival = path.Nearest(end.Position, Math.Max(start, metres - (2 * tolerance)), metres + (2 * tolerance));
        var gear = path.GearAt((start + arrival.Metres) / 2);
        if (arrival.Off > tolerance || gear != (edge.Gear ?? gear))
            return null;
        var driven =
            new DrivenEdge(edge, end, arrival.Metres, gear, path.SpeedBetween(start + Same, arrival.Metres - Same));
        return new Match(driven, off, arrival.Off <= Same && path.HasWaypointAt(arrival.Metres, Same));
    }

    /// <param name="Off">The most metres between the edge and the path.</param>
    private sealed record Match(DrivenEdge Driven, double Off, bool EndsAtWaypoint);
}
