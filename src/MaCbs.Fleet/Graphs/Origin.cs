namespace MaCbs.Fleet.Graphs;

/// <summary>A way into or out of one strongly connected part of the lanes.</summary>
/// <param name="Barrier">What bars it for now, or null.</param>
internal readonly record struct Gate(int Part, string? Barrier);

/// <summary>The poses from which a type can reach the same parts of the lanes.</summary>
/// <param name="pose">One of them.</param>
/// <param name="reached">By part, what bars the way there, or null.</param>
/// <param name="rooms">The parts that a robot which sets out from here should be able to come back to.</param>
internal sealed class Origin(Reachability reachability, Pose pose, Dictionary<int, string?> reached, int[] rooms)
{
    private readonly Dictionary<Pose, string?> obstacles = [];
    private readonly Dictionary<Origin, string?> obstaclesToReturn = [];

    public Terrain Terrain => reachability.Terrain;

    public Pose Pose => pose;

    public int[] Rooms => rooms;

    /// <summary>The parts that it leads to once all barriers are gone.</summary>
    public IEnumerable<int> Parts => reached.Keys;

    /// <summary>For each gate that the walls let it get to, what bars the way through it, or null.</summary>
    public List<string?> BarriersTo(IEnumerable<Gate> gates) =>
        [.. gates.Where(gate => reached.ContainsKey(gate.Part)).Select(gate => reached[gate.Part] ?? gate.Barrier)];

    /// <inheritdoc cref="Reachability.ObstacleTo"/>
    public string? ObstacleTo(Pose goal)
    {
        if (obstacles.TryGetValue(goal, out var obstacle))
            return obstacle;
        obstacles[goal] = reachability.ObstacleTo(this, goal);
        return obstacles[goal];
    }

    /// <inheritdoc cref="Reachability.ObstacleToReturn"/>
    public string? ObstacleToReturn(Origin place)
    {
        if (!obstaclesToReturn.ContainsKey(place))
            obstaclesToReturn[place] = reachability.ObstacleToReturn(this, place);
        return obstaclesToReturn[place];
    }
}
