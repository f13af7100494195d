using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Adds what a lattice misses: bridges through doors and slanting steps, and spurs into alcoves.</summary>
/// <remarks>
/// A bridge displaces whatever would break the rule with it, and the loose ends are linked up again. If that cuts anything off,
/// it is taken back and another shape is tried. Chance comes from a fixed seed, so a map always gives the same roadmap.
/// </remarks>
internal sealed class Bridges(FreeSpace freeSpace, RoadmapDraft draft)
{
    private const int Rounds = 6;
    private const int RoundsWithSpurs = 3;
    private const int Shapes = 12;

    /// <summary>The shapes that are tried between each two ends, for a gap that would otherwise leave the roadmap in two parts.</summary>
    private const int LastShapes = 40;

    /// <summary>Edges that a way round may add before a bridge is worth having.</summary>
    private const int DetourHops = 5;

    /// <summary>Edges that a bridge may add to the ways round it, if the roadmap would otherwise be in two parts.</summary>
    private const int LastDetourHops = 30;

    /// <summary>A piece of roadmap with no more vertices is dropped if it cannot be joined to the floor around it.</summary>
    private const int Fragment = 2;

    private readonly BridgeShapes shapes = new(freeSpace, draft);
    private readonly Dictionary<(int, int), (List<int> Way, int First, int Last)> missed = [];

    public void Build()
    {
        var territories = new Territories(freeSpace, draft);
        for (var (round, isChanged) = (0, true); isChanged && round < Rounds; round++)
        {
            territories.Survey();
            isChanged = false;
            foreach (var (a, b) in territories.Borders)
                isChanged |= Join([.. territories.WayHome(a).Reverse(), .. territories.WayHome(b)], territories.OwnerOf(a), territories.OwnerOf(b));
            foreach (var corner in territories.Outposts)
                isChanged |= round < RoundsWithSpurs && Extend(territories, corner);
        }
        JoinParts();
    }

    /// <summary>Tries much harder at the gaps that were missed, where no other way joins their two sides.</summary>
    private void JoinParts()
    {
        var parts = draft.Parts();
        foreach (var (way, first, last) in missed.Values)
        {
            if (StandIn(first) is not { } from || StandIn(last) is not { } to || parts[from] == parts[to])
                continue;

            // A bridge that starts a vertex farther back has room to line up with a crooked gap.
            var back = way.TrueForAll(HasRoomToSpare) ? 1 : 0;
            var ends = draft.Within(back, from).SelectMany(a => draft.Within(back, to).Select(b => (A: a, B: b))).ToList();
            if (ends.Exists(end => Bridge([.. CornersAlong(end.A, from), .. way, .. CornersAlong(to, end.B)], end.A, end.B, LastShapes)))
                parts = draft.Parts();
        }
    }

    private bool HasRoomToSpare(int corner) => freeSpace.CornersAround(freeSpace.PositionOf(corner), 2.5 * freeSpace.Cells.CellSize)
        .Any(other => freeSpace.ClearanceAt(other) >= freeSpace.Footprint + (freeSpace.Cells.CellSize / 2));

    private IEnumerable<int> CornersAlong(int from, int to) =>
        draft.Between(from, to).Pieces(freeSpace.Cells.CellSize).Select(piece => freeSpace.CornerNear(piece.To)).OfType<int>().Where(freeSpace.FitsOn);

    private bool Join(List<int> way, int first, int last)
    {
        if (StandIn(first) is not { } from || StandIn(last) is not { } to)
            return true;
        var hops = DetourHops + (int)(way.Count * freeSpace.Cells.CellSize / draft.Pitch);
        if (draft.Within(hops, from).Contains(to))
            return false;
        if (draft.CanLink(from, to))
        {
            draft.Link(from, to);
            return true;
        }
        if (Bridge(way, from, to, Shapes) || DropIfFragment(from) || DropIfFragment(to))
            return true;
        missed[(Math.Min(from, to), Math.Max(from, to))] = (way, from, to);
        return false;
    }

    private bool Bridge(List<int> way, int from, int to, int attempts)
    {
        for (var attempt = 0; attempt < attempts; attempt++)
        {
            if (shapes.Along(way, draft[from], draft[to], attempt) is { } chain && draft.Try(() => Lay(chain, [from, to], dropsFragments: attempt >= Shapes / 2, attempt < Shapes ? DetourHops : LastDetourHops)))
                return true;
        }
        return false;
    }

    /// <summary>Leads a spur to where a robot could stand clear of the roadmap, if that is far from it or beside a single lane.</summary>
    private bool Extend(Territories territories, int corner)
    {
        var (owner, end) = (territories.OwnerOf(corner), freeSpace.PositionOf(corner));
        var least = draft.Neighbours(owner).Count > 2 ? 2 * draft.Pitch : freeSpace.Separation;
        if (draft[owner].DistanceTo(end) < least || !draft.HasRoomFor(end) || StandIn(owner) is not { } from)
            return false;
        List<int> way = [.. territories.WayHome(corner).Reverse()];
        for (var attempt = 0; attempt < Shapes; attempt++)
        {
            if (shapes.Along(way, draft[from], end, attempt) is { } chain && draft.Try(() => LayIfRoomier(chain, from)))
                return true;
        }
        return false;
    }

    private bool LayIfRoomier(List<Point> chain, int from)
    {
        var range = chain[0].DistanceTo(chain[^1]) + draft.LongestEdge;
        var before = draft.Around(chain[0], range).Count;
        return Lay(chain, [from], dropsFragments: false, DetourHops) && draft.Around(chain[0], range).Count > before;
    }

    /// <summary>Lays a chain of edges, and says whether it leads to <paramref name="ends"/> and to all that it cut loose.</summary>
    private bool Lay(List<Point> chain, List<int> ends, bool dropsFragments, int detourHops)
    {
        List<int> laid = [.. chain.Select(point => ends.Where(end => draft[end] == point).DefaultIfEmpty(-1).First() is >= 0 and var end ? end : draft.Add(point))];
        List<int> loose = [.. ends];
        foreach (var vertex in laid)
        {
            if (!Displace(vertex, vertex, laid, loose))
                return false;
        }
        foreach (var (a, b) in laid.Zip(laid.Skip(1)))
        {
            if (!Displace(a, b, laid, loose))
                return false;
            if (!draft.Neighbours(a).Contains(b))
                draft.Link(a, b);
        }
        loose = [.. loose.Where(draft.Has).Distinct()];
        LinkUp(laid.Union(loose));
        var reached = draft.Within(laid.Count + detourHops, laid[laid.Count / 2]);
        return loose.TrueForAll(vertex => reached.Contains(vertex) || !draft.Has(vertex) || (dropsFragments && DropIfFragment(vertex)));
    }

    /// <summary>Clears the room for a vertex or an edge of a chain. False if the chain is in its own way.</summary>
    private bool Displace(int from, int to, List<int> chain, List<int> loose)
    {
        foreach (var (a, b) in draft.Obstructions(draft.Between(from, to), from, to).ToList())
        {
            if (chain.Contains(a) && chain.Contains(b))
                return false;
            if (a == b)
            {
                loose.AddRange(draft.Neighbours(a));
                draft.Remove(a);
            }
            else if (draft.Neighbours(a).Contains(b))
            {
                loose.AddRange([a, b]);
                draft.Unlink(a, b);
            }
        }
        return true;
    }

    private void LinkUp(IEnumerable<int> vertices)
    {
        var pairs = vertices.SelectMany(a => draft.Around(draft[a], draft.LongestEdge).Select(b => (A: a, B: b)));
        foreach (var (a, b) in pairs.OrderBy(pair => draft.Between(pair.A, pair.B).Length))
        {
            if (!draft.AreClose(a, b) && draft.CanLink(a, b))
                draft.Link(a, b);
        }
    }

    private bool DropIfFragment(int vertex)
    {
        var piece = draft.Within(Fragment, vertex);
        if (piece.Count > Fragment)
            return false;
        foreach (var member in piece)
            draft.Remove(member);
        return true;
    }

    /// <summary>A vertex, or the nearest in sight of it if a bridge has displaced it since the survey.</summary>
    private int? StandIn(int vertex) => draft.Has(vertex)
        ? vertex
        : draft.Around(draft[vertex], 2 * draft.Pitch).Cast<int?>().FirstOrDefault(other => freeSpace.Fits(draft.Between(vertex, other!.Value)));
}
