using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>A pose at which a member of a meta-agent can wait while the others move.</summary>
/// <param name="arrival">A step by which it comes there.</param>
/// <param name="number">Unique among the spots of one search.</param>
internal sealed class Spot(Step arrival, int number)
{
    public Step Arrival => arrival;

    public int Number => number;

    public Motion Standing => arrival.Motion.End;

    /// <summary>About the seconds from here to the place of a member that seeks one.</summary>
    public double ToGo { get; init; }

    /// <summary>Whether a route ends here now.</summary>
    public bool IsOrigin { get; init; }

    /// <summary>Whether its robot was found here, perhaps closer to another than a plan would put it.</summary>
    public bool IsAsFound { get; init; }

    /// <summary>The zones with a capacity that it is in.</summary>
    public Zone[] Zones { get; init; } = [];
}

/// <summary>One member's drive from a spot to the next.</summary>
internal sealed class Hop(Spot from, Spot to, Step[] steps, double seconds)
{
    public Spot From => from;

    public Spot To => to;

    public Step[] Steps => steps;

    public double Seconds => seconds;

    /// <summary>The zones with a capacity in which it needs a slot that it did not have.</summary>
    public Zone[] Entered { get; init; } = [];

    /// <summary>Whether a robot that stands somewhere is in its way.</summary>
    /// <param name="standing">The other robot.</param>
    /// <param name="isAsFound">Whether that one was found there. Robots that were found too close may part.</param>
    public bool Meets(Motion standing, bool isAsFound)
    {
        for (var index = 0; index < steps.Length; index++)
        {
            ref readonly var envelope = ref steps[index].Motion.Envelope;
            var mayPart = isAsFound || (index == 0 && from.IsAsFound);
            if (envelope.Overlaps(standing.Envelope) && !(mayPart && envelope.ComesNoCloser(standing.Envelope)))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Whether a member on a spot is in its way. The timetable lets robots part only from where they began.
    /// </summary>
    public bool Meets(Spot spot) => spot.IsOrigin
        ? Meets(spot.Standing, spot.IsAsFound)
        : Array.Exists(steps, step => step.Motion.Envelope.Overlaps(spot.Standing.Envelope));

    /// <summary>Whether two members cannot make their hops at the same time.</summary>
    public bool Meets(Hop other) =>
        Array.Exists(steps, mine =>
            Array.Exists(other.Steps, theirs => mine.Motion.Envelope.Overlaps(theirs.Motion.Envelope)))
        || Entered.Intersect([.. other.Entered, .. other.From.Zones]).Any()
        || other.Entered.Intersect(from.Zones).Any();
}
