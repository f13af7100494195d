using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Vda5050.Protocol;

/// <summary>What one vehicle may be sent, by its settings and its factsheet.</summary>
internal sealed class Abilities(VehicleSettings settings)
{
    // Makers round their sizes.
    private const double Slack = 0.01;

    private const int ControlPointsOfArc = 3;
    private const int KnotsOfArc = 6;

    private static readonly HashSet<string> Offered = new(
        ["nodePosition", "theta", "allowedDeviationXY", "allowedDeviationTheta", "maxSpeed", "maximumSpeed", "orientation", "orientationType",
            "rotationAllowed", "length", "actionParameters",
            "trajectory", "degree", "knotVector", "controlPoints", "weight"],
        StringComparer.OrdinalIgnoreCase);

    public VehicleSettings Settings => settings;

    public Dialect Dialect { get; } = new(settings.Version);

    public Factsheet Factsheet { get; set; } = Factsheet.None;

    public Quirks Quirks =>
        Quirks.Of(Settings.Profile == VehicleProfile.Standard ? Factsheet.Profile : Settings.Profile);

    /// <summary>Whether it has been seen beyond its base.</summary>
    public bool DrivesHorizon { get; set; }

    public int Horizon => Settings.TakesHorizon && !DrivesHorizon ? Settings.Horizon : 0;

    /// <summary>Null while neither its entry nor a factsheet has said.</summary>
    public bool? TakesTrajectories => Settings.TakesTrajectories ?? Factsheet.Supported?.Contains("trajectory");

    /// <summary>Whether an edge may be an arc.</summary>
    public bool TakesArcs => WhyNoArcs is null;

    private string? WhyNoArcs => (Settings.TakesTrajectories, Factsheet.Supported?.Contains("trajectory")) switch
    {
        (false, _) => "its site entry has trajectories: false",
        (_, false) => "its factsheet does not list order.edges.trajectory",
        _ when Settings.Profile == VehicleProfile.Isaac => "its profile ignores edges",
        (null, null) => "no factsheet has said that it takes them; if it does, set trajectories: true",
        _ when Settings.HasGlobalOrientation => "its global_orientation cannot follow a curve",
        _ when Factsheet.MostControlPoints < ControlPointsOfArc || Factsheet.MostKnots < KnotsOfArc =>
            $"its factsheet allows fewer than the {ControlPointsOfArc} control points and {KnotsOfArc} knots of an arc",
        _ => null,
    };

    /// <summary>Whether it is sent arcs in its corners. Most arcs have a speed limit.</summary>
    public bool RoundsCorners(RobotType type) => type.RoundsCorners && TakesArcs && TakesField("maxSpeed");

    public bool TakesField(string name) => !IsOmitted(name) && Factsheet.Supported?.Contains(Dialect[name]) != false;

    public bool NeedsField(string name) =>
        !IsOmitted(name) && (Factsheet.Required.Contains(Dialect[name]) || (name == "theta" && Quirks.NeedsTheta));

    public bool TakesAction(string type) => !IsOmitted(type) && Factsheet.Actions?.ContainsKey(Dialect[type]) != false;

    /// <summary>The usual blocking type, unless its factsheet allows only others.</summary>
    public string BlockingOf(string type, string usual) =>
        Factsheet.Actions?.GetValueOrDefault(type) is [var first, ..] allowed && !allowed.Contains(usual)
            ? first
            : usual;

    /// <summary>The <c>mapId</c> of a layout's node, or of one of our own making, on the floor that it is on.</summary>
    public Func<LayoutNode?, string> MapIdOf { get; set; } = _ => settings.MapId;

    /// <summary>The last digits of a number, as many as its ids may have.</summary>
    public string IdOf(long number)
    {
        var digits = number.ToString(System.Globalization.CultureInfo.InvariantCulture);
        return digits[Math.Max(0, digits.Length - Factsheet.LongestId)..];
    }

    /// <summary>Why it cannot be driven as a robot of this type, or null.</summary>
    public string? Misfit(RobotType type)
    {
        if (Factsheet.Required.FirstOrDefault(name => !Offered.Contains(name)) is { } needed)
            return $"its factsheet requires {Wording.Quote(needed)} in orders, which the bridge cannot give";
        if (Settings.TakesTrajectories == false && NeedsField("trajectory"))
            return "its factsheet requires trajectories, but its site entry has trajectories: false";
        if (Settings.TakesTrajectories == true && !TakesArcs)
            return $"its site entry has trajectories: true, but {WhyNoArcs}";
        if (type is { IsSteered: true, IsLineGuided: false } && !TakesArcs)
            return $"its type has a min_turning_radius, so it needs trajectories, but {WhyNoArcs}";
        if (type is { IsSteered: true, IsLineGuided: false } && !TakesField("theta"))
            return "its type has a min_turning_radius, but it takes no theta on a node";
        if (type.MaxReverseSpeed > 0 && !TakesField("orientation"))
            return "its type reverses, but it takes no orientation on an edge; set max_reverse_speed to 0";
        if (type is { Outline: not null, IsLineGuided: false } && !TakesField("theta"))
            return "its type has a footprint, but it takes no theta on a node; give it a robot_radius";
        if (Math.Min(Factsheet.MostNodesInOrder, Factsheet.MostNodesInState) < 2)
            return "its factsheet allows fewer than two nodes in an order";
        return Oversize(type);
    }

    /// <summary>Why it cannot be sent to a node of its layout, or null.</summary>
    public string? Misfit(Node node)
    {
        if (node.Required.Concat(node.RequiredOnEdge).FirstOrDefault(each => !TakesAction(each.Type)) is { } unknown)
            return $"its layout requires the action {Wording.Quote(unknown.Type)}, which its factsheet does not have";
        return node.Edge is { } edge && Misfit(edge) is { } cause ? $"the edge {Wording.Quote(edge.Id)} {cause}" : null;
    }

    private string? Misfit(LayoutEdge edge)
    {
        if (edge.Actions is not [] && !Quirks.RunsEdgeActions)
            return "requires an action, and its profile runs none on an edge";
        var isTooLong = edge.Trajectory is { } nurbs
            && (nurbs.Knots.Count > Factsheet.MostKnots || nurbs.ControlPoints.Count > Factsheet.MostControlPoints);
        if (isTooLong && TakesTrajectories == true)
            return "has more knots or control points than its factsheet allows";
        if (edge.Way.All(curve => curve.Bend == 0))
            return null;
        if (Settings.Profile == VehicleProfile.Isaac)
            return "is curved, and its profile ignores edges";
        if (Settings.HasGlobalOrientation)
            return "is curved, which its global_orientation cannot follow";
        return TakesTrajectories is null
            ? "is curved, and no factsheet has said whether it takes trajectories; "
                + "set trajectories: true, or false if it follows a track of its own"
            : null;
    }

    private bool IsOmitted(string name) => Settings.Omitted.Contains(name) || Quirks.Omitted.Contains(name);

    private string? Oversize(RobotType type)
    {
        if (Factsheet.Length > type.Length + Slack || Factsheet.Width > type.Width + Slack)
        {
            return $"its factsheet gives {Factsheet.Length:0.###} m by {Factsheet.Width:0.###} m, "
                + $"but it is planned for as {type.Length:0.###} m by {type.Width:0.###} m; correct its type";
        }
        var corners = type.Outline?.Corners;
        var excess = Factsheet.Envelope.Select(point => corners is null ? point.Length - type.Radius : Convex.Distance([.. corners], [point])).DefaultIfEmpty().Max();
        return excess > Slack ? $"an envelope in its factsheet reaches {excess:0.###} m beyond the shape that it is planned for; correct its type" : null;
    }
}
