namespace MaCbs.Fleet.Graphs;

/// <summary>A number for each lane of a graph, infinite until it is set. Only the patches of floor that have one take memory.</summary>
/// <param name="slots">From <see cref="SlotsOf"/>.</param>
internal sealed class LaneTable(int[] slots)
{
    private const int PageSize = 256;
    private const int PitchesOfPatch = 8;

    private readonly float[]?[] pages = new float[]?[(slots.Length / PageSize) + 1];
    private int pageCount;

    /// <summary>About its memory.</summary>
    public long Bytes => (sizeof(long) * pages.LongLength) + ((long)sizeof(float) * PageSize * pageCount);

    public float this[int lane]
    {
        get
        {
            var (page, index) = Math.DivRem((uint)slots[lane], PageSize);
            return pages[page] is { } numbers ? numbers[index] : float.PositiveInfinity;
        }
        set
        {
            var (page, index) = Math.DivRem((uint)slots[lane], PageSize);
            pages[page] ??= NewPage();
            pages[page]![index] = value;
        }
    }

    /// <summary>Numbers the lanes patch by patch, so that those that end near each other share a page.</summary>
    public static int[] SlotsOf(MotionGraph graph)
    {
        var positions = graph.Roadmap.Vertices;
        var side = PitchesOfPatch * graph.Roadmap.Pitch;
        var slots = new int[graph.Count];
        var next = 0;
        foreach (var vertex in Enumerable.Range(0, positions.Count).OrderBy(Patch))
        {
            foreach (var lane in graph.Into(vertex))
            {
                slots[lane] = next;
                next++;
            }
        }
        return slots;

        (double Row, double Column) Patch(int vertex) => (Math.Floor(positions[vertex].Y / side), Math.Floor(positions[vertex].X / side));
    }

    private float[] NewPage()
    {
        var page = GC.AllocateUninitializedArray<float>(PageSize);
        Array.Fill(page, float.PositiveInfinity);
        pageCount++;
        return page;
    }
}
