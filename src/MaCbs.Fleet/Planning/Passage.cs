namespace MaCbs.Fleet.Planning;

/// <summary>A time during which another robot keeps a move closed.</summary>
/// <param name="From">When it begins.</param>
/// <param name="To">When it ends.</param>
/// <param name="CoversStart">Whether it also keeps the robot from standing at the start of the move.</param>
internal readonly record struct Closure(double From, double To, bool CoversStart);

/// <summary>A robot that will rest in the way of a move from some time on, and the price of asking it to make way.</summary>
internal readonly record struct Toll(double From, double Price, bool CoversStart, bool CoversEnd);

/// <summary>One move that a search may make, and what the timetable says of it.</summary>
internal sealed class Passage(Space space, double heading, double toGo)
{
    public const int NoVertex = -1;

    public Space Space => space;

    public Segment Way => space.Way;

    /// <summary>Where the robot faces at its end.</summary>
    public double Heading => heading;

    public Gear Gear { get; init; }

    /// <summary>From its release to the arrival at its end.</summary>
    public double Seconds { get; init; }

    public bool MustGoOn => space.Leg is { MustGoOn: true };

    public Pose End => new(Way.To.X, Way.To.Y, heading);

    /// <summary>The least seconds from its end to the place that is sought.</summary>
    public double ToGo => toGo;

    /// <summary>The vertex at its end.</summary>
    public int Vertex { get; init; } = NoVertex;

    /// <summary>The move that must follow, where this is one piece of a longer way.</summary>
    public Passage? Next { get; init; }

    public bool EndsAtPlace { get; init; }

    /// <summary>In the order of their starts. Null until the timetable has been read.</summary>
    public Closure[]? Closures { get; set; }

    public Toll[] Tolls { get; set; } = [];

    /// <summary>The robot can rest at the end for ever if it enters no sooner than this.</summary>
    public double EndFreeFrom { get; set; }

    /// <summary>For the gap before each closure, and the one after all, the least cost at which it has been passed.</summary>
    public double[] BestCosts { get; set; } = [];
}
