namespace MaCbs.Ros.Planner;

/// <summary>
/// The TF frame of each floor. A frame that only one of several floors has tells which floor is meant.
/// </summary>
internal sealed class FloorFrames
{
    private readonly Dictionary<string, string> byFloor;
    private readonly Dictionary<string, string> owners;

    /// <param name="floors">In the site's order.</param>
    public FloorFrames(IReadOnlyList<(string Floor, string Frame)> floors)
    {
        First = floors[0].Frame;
        byFloor = floors.ToDictionary();
        owners = floors.GroupBy(each => each.Frame, each => each.Floor)
            .Where(users => floors.Count > 1 && users.Count() == 1)
            .ToDictionary(users => users.Key, users => users.First());
    }

    public string First { get; }

    public bool AreSeveral => byFloor.Count > 1;

    /// <summary>The first floor's for one that is not known.</summary>
    public string Of(string? floor) => byFloor.GetValueOrDefault(floor ?? "", First);

    public bool Has(string frame) => byFloor.ContainsValue(frame);

    /// <summary>Null where the frame does not tell.</summary>
    public string? FloorOf(string? frame) => owners.GetValueOrDefault(frame ?? "");
}
