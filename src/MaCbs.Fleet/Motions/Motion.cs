using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Motions;

/// <summary>One of the places that a zone with a capacity has. Two robots never hold the same one at once.</summary>
internal readonly record struct Slot(string Zone, int Number);

/// <summary>The slots that a motion holds: anywhere on its way, at its start and at its end.</summary>
internal sealed record Resources(Slot[] OnTheWay, Slot[] AtStart, Slot[] AtEnd)
{
    public static Resources None { get; } = new([], [], []);
}

/// <summary>
/// One move of one robot, or its standing still. It is all that the timetable and the release know of driving.
/// It never changes, so threads may share it.
/// </summary>
internal sealed class Motion(Curve curve, RobotType type)
{
    private readonly Envelope envelope =
        new(curve, type.Outline, type.Radius, type.SafetyMargin, type.IsLineGuided && OwnTurn.MayGoEitherWay(curve));

    public ref readonly Envelope Envelope => ref envelope;

    public Curve Curve => curve;

    /// <summary>The chord of its curve.</summary>
    public Segment Way => envelope.Spine;

    public Gear Gear => curve.Gear;

    /// <summary>Where the robot faces at its end.</summary>
    public double Heading => curve.To.Yaw;

    /// <inheritdoc cref="Curve.FirstHeading"/>
    public double FirstHeading => curve.FirstHeading;

    /// <summary>The most m/s. Infinite where the robot's own top speed is the limit.</summary>
    public double Speed { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the robot may not wait at its end, so that it is released only together with the next.</summary>
    public bool MustGoOn { get; init; }

    public Resources Resources { get; init; } = Resources.None;

    /// <summary>What a robot is told of it, beside the waypoints.</summary>
    public Manner Manner => new(Gear, Speed, curve.Bend);

    /// <summary>The robot standing before the move.</summary>
    public Motion Start => field ??= StandingAt(curve.From, Resources.AtStart);

    /// <summary>The robot standing after the move.</summary>
    public Motion End => field ??= StandingAt(curve.To, Resources.AtEnd);

    public static Motion Standing(Pose pose, RobotType type) => new(Curve.Standing(pose), type);

    /// <summary>Whether two robots cannot make these at the same time.</summary>
    public bool ConflictsWith(Motion other) =>
        envelope.Overlaps(other.envelope) || other.HoldsAny(Resources.OnTheWay);

    /// <summary>Like <see cref="ConflictsWith"/>, while the robot stands at the start of this one.</summary>
    public bool StartConflictsWith(Motion other) =>
        envelope.StartOverlaps(other.envelope) || other.HoldsAny(Resources.AtStart);

    /// <summary>Like <see cref="ConflictsWith"/>, while the robot stands at the end of this one.</summary>
    public bool EndConflictsWith(Motion other) =>
        envelope.EndOverlaps(other.envelope) || other.HoldsAny(Resources.AtEnd);

    /// <summary>Whether two robots that begin these too close together come no closer, and share no slot.</summary>
    public bool PartsFrom(Motion other) =>
        !other.HoldsAny(Resources.OnTheWay) && envelope.ComesNoCloser(other.envelope);

    /// <summary>Whether another of the same robot's motions could stand in for this one.</summary>
    public bool IsSameAs(Motion other) => this == other
        || (curve == other.Curve && Speed == other.Speed && MustGoOn == other.MustGoOn
            && Resources.OnTheWay.AsSpan().SequenceEqual(other.Resources.OnTheWay));

    /// <summary>The space that is left of a drive once the robot has come to a point of it. A turn stays whole.</summary>
    public Motion RestFrom(Point point) =>
        Gear == Gear.Turn ? this : new Motion(curve with { From = curve.Nearest(point) }, type);

    private bool HoldsAny(Slot[] slots) => slots.Length > 0 && Resources.OnTheWay.AsSpan().ContainsAny(slots);

    private Motion StandingAt(Pose pose, Slot[] slots) => curve.From == curve.To
        ? this
        : new Motion(Curve.Standing(pose), type) { Resources = slots is [] ? Resources.None : new(slots, slots, slots) };
}
