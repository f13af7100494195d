using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Adds what a lattice misses: bridges through doors and slanting passages, and spurs into alcoves.</summary>
/// <remarks>
/// A bridge displaces whatever would break the rule with it, and the loose ends are linked up again. If that cuts anything off,
/// it is taken back and another shape is tried. Chance comes from a fixed seed, so a map always gives the same roadmap.
/// </remarks>
internal sealed class Bridges(Floor floor, RoadmapDraft draft)
{
    private const int Rounds = 4;
    private const int Shapes = 12;

    /// <summary>Edges that a way round may add before a bridge is worth having.</summary>
    private const int DetourHops = 5;

    /// <summary>A piece of roadmap with no more vertices is dropped if it cannot be joined to the floor around it.</summary>
    private const int Fragment = 2;

    private readonly BridgeShapes shapes = new(floor, draft);

    public void Build()
    {
        var territories = new Territories(floor, draft);
        for (var (round, isChanged) = (0, true); isChanged && round < Rounds; round++)
        {
            territories.Survey();
            isChanged = false;
            foreach (var (a, b) in territories.Borders)
                isChanged |= Join([.. territories.WayHome(a).Reverse(), .. territories.WayHome(b)], territories.OwnerOf(a), territories.OwnerOf(b));
            foreach (var corner in territories.Outposts)
                isChanged |= round < Rounds - 1 && Extend(territories, corner);
        }
    }

    private bool Join(List<int> way, int first, int last)
    {
        if (StandIn(first) is not { } from || StandIn(last) is not { } to)
            return true;
        var hops = DetourHops + (int)(way.Count * floor.Cells.CellSize / draft.Pitch);
        if (draft.Within(hops, from).Contains(to))
            return false;
        if (draft.CanLink(from, to))
        {
            draft.Link(from, to);
            return true;
        }
        for (var attempt = 0; attempt < Shapes; attempt++)
        {
            if (shapes.Along(way, draft[from], draft[to], attempt) is { } chain && draft.Try(() => Lay(chain, [from, to], dropsFragments: attempt >= Shapes / 2)))
                return true;
        }
        return DropIfFragment(from) || DropIfFragment(to);
    }

    /// <summary>Leads a spur to where a robot could stand clear of the roadmap, if that is far from it or beside a single lane.</summary>
    private bool Extend(Territories territories, int corner)
    {
        var (owner, end) = (territories.OwnerOf(corner), floor.PositionOf(corner));
        var least = draft.Neighbours(owner).Count > 2 ? 2 * draft.Pitch : floor.Separation;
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
        return Lay(chain, [from], dropsFragments: false) && draft.Around(chain[0], range).Count > before;
    }

    /// <summary>Lays a chain of edges, and says whether it leads to <paramref name="ends"/> and to all that it cut loose.</summary>
    private bool Lay(List<Point> chain, List<int> ends, bool dropsFragments)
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
        var reached = draft.Within(laid.Count + DetourHops, laid[laid.Count / 2]);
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
        : draft.Around(draft[vertex], 2 * draft.Pitch).Cast<int?>().FirstOrDefault(other => floor.Fits(draft.Between(vertex, other!.Value)));
}
