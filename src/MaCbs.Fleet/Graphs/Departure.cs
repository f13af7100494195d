namespace MaCbs.Fleet.Graphs;

/// <summary>A way to set out in a search. Most are never tried, so its steps are made on first use.</summary>
internal sealed class Departure
{
    private readonly Connector? connector;
    private Successors? successors;
    private Step? first;

    /// <param name="successors">Those of the search.</param>
    /// <param name="connector">The way.</param>
    /// <param name="onward">No more than the seconds from its end to the place that is sought.</param>
    /// <param name="graph">The robot's.</param>
    public Departure(Successors successors, Connector connector, double onward, MotionGraph graph)
    {
        this.successors = successors;
        this.connector = connector;
        var metres = 0.0;
        foreach (var curve in connector.Curves)
            metres += curve.Chord.Length;
        Heading = connector.Curves[0].FirstHeading;
        Gear = connector.Curves[0].Gear;
        LeastSeconds = graph.Model.Drive(metres) + onward;
        LeastToGo = graph.Model.Cruise(Math.Max(0, metres - graph.LongestMove)) + onward;
    }

    /// <summary>One whose steps have been made.</summary>
    public Departure(Step first)
    {
        this.first = first;
        Heading = first.FirstHeading;
        Gear = first.Gear;
        LeastSeconds = first.Seconds + first.ToGo;
        LeastToGo = first.ToGo;
    }

    /// <summary>Where the robot faces as it sets off.</summary>
    public double Heading { get; }

    public Gear Gear { get; }

    /// <summary>No more than the seconds from setting off to the place that is sought.</summary>
    public double LeastSeconds { get; }

    /// <summary>No more than the <see cref="Step.ToGo"/> of its first step.</summary>
    public double LeastToGo { get; }

    /// <summary>Null if a wall, a closed zone or a lift's shaft keeps it from the place.</summary>
    public Step? FirstStep(Effort effort)
    {
        if (successors is not null)
            first = successors.FirstStepOf(connector!, effort);
        successors = null;
        return first;
    }
}
