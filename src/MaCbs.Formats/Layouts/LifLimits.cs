namespace MaCbs.Formats.Layouts;

/// <summary>
/// The limits of a LIF edge that depend on a vehicle's state. The planner does not track loads or heights, so a type
/// drives only the edges that allow every state that its site says it can be in.
/// </summary>
internal static class LifLimits
{
    /// <summary>The state of a vehicle with no load.</summary>
    public const string Unloaded = "unloaded";

    /// <summary>The state of a vehicle with a load of any set. Every other word names one set.</summary>
    public const string Loaded = "loaded";

    /// <summary>Whether a type may drive an edge. A limit that may not hold is refused.</summary>
    public static bool Admit(JsonPart edge, LayoutChoice choice)
    {
        if (!AdmitsLoads(edge, choice.Loads) || !AdmitsHeight(edge, choice.Height))
            return false;
        if (edge.Amount("minHeight") > 0)
            throw edge.Fault("has a minHeight, and the planner cannot raise a load handling device");
        if (edge.Flag("reentryAllowed") == false)
            throw edge.Fault("has reentryAllowed: false, and the planner takes a vehicle on wherever it stands");
        if (edge.Amount("maxRotationSpeed") is { } rate && !(choice.MaxTurnRate <= rate))
            throw edge.Fault($"has a maxRotationSpeed; give the type a max_turn_rate of at most {rate}");
        return true;
    }

    private static bool AdmitsLoads(JsonPart edge, IReadOnlyList<string>? loads)
    {
        if (edge.Keys("loadRestriction") is not { } rule)
            return true;
        var unloaded = rule.Flag(Unloaded) ?? throw edge.Fault("has a loadRestriction with no 'unloaded'");
        var loaded = rule.Flag(Loaded) ?? throw edge.Fault("has a loadRestriction with no 'loaded'");
        var sets = Array.ConvertAll(rule.List("loadSetNames"), set => set.AsName("each of loadSetNames"));
        if (loads is not null)
            return loads.All(load => load == Unloaded ? unloaded : loaded && (sets is [] || sets.Contains(load)));
        if (unloaded == loaded && (!loaded || sets is []))
            return loaded;
        throw edge.Fault(
            "has a loadRestriction, and the planner does not track loads; "
            + $"list the states that the type can be in, such as layout_loads: [{Unloaded}, {Loaded}]");
    }

    private static bool AdmitsHeight(JsonPart edge, double? height)
    {
        if (edge.Amount("maxHeight") is not { } most)
            return true;
        return height is null
            ? throw edge.Fault(
                $"has a maxHeight of {most} m; give the type a layout_height, which is its greatest with a load")
            : height <= most;
    }
}
