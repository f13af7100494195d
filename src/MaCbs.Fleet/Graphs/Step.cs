using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Graphs;

/// <summary>A time during which another robot keeps a move closed.</summary>
/// <param name="From">When it begins.</param>
/// <param name="To">When it ends.</param>
/// <param name="CoversStart">Whether it also keeps the robot from standing at the start of the move.</param>
internal readonly record struct Closure(double From, double To, bool CoversStart);

/// <summary>A robot that will rest in the way of a move from some time on, and the price of asking it to make way.</summary>
internal readonly record struct Toll(double From, double Price, bool CoversStart);

/// <summary>One move that a search may make, and what the timetable says of it.</summary>
/// <remarks>Most steps are never taken, so the motion is made on first use.</remarks>
internal sealed class Step
{
    public const int NoVertex = -1;

    private readonly Curve curve;
    private readonly StepMaker? maker;
    private Motion? motion;

    public Step(StepMaker maker, Curve curve, double toGo)
    {
        this.maker = maker;
        this.curve = curve;
        ToGo = toGo;
    }

    /// <summary>Where a search begins: the robot stands, and has come with this heading and gear.</summary>
    public Step(Motion standing, double heading, Gear gear)
    {
        var pose = standing.Curve.To with { Yaw = heading };
        curve = new Curve(pose, pose, gear);
        motion = standing;
    }

    public Motion Motion => motion ??= maker!.MotionOf(this);

    public ref readonly Curve Curve => ref curve;

    public Segment Way => curve.Chord;

    /// <summary>Where the robot faces at its end.</summary>
    public double Heading => curve.To.Yaw;

    /// <inheritdoc cref="Curve.FirstHeading"/>
    public double FirstHeading => curve.FirstHeading;

    public Gear Gear => curve.Gear;

    /// <summary>The most m/s.</summary>
    public double Speed { get; init; } = double.PositiveInfinity;

    /// <summary>From its release to the arrival at its end.</summary>
    public double Seconds { get; init; }

    /// <summary>The seconds that it counts for beyond its time, where its layout makes it dear.</summary>
    public double Price { get; set; }

    public bool MustGoOn => Motion.MustGoOn;

    public Pose End => curve.To;

    /// <summary>The least seconds from its end to the place that is sought.</summary>
    public double ToGo { get; }

    /// <summary>The vertex at its end.</summary>
    public int Vertex { get; init; } = NoVertex;

    /// <summary>The move that must follow, where this is one piece of a longer way.</summary>
    public Step? Next { get; init; }

    public bool EndsAtPlace { get; init; }

    /// <summary>In the order of their starts. Null until the timetable has been read.</summary>
    public Closure[]? Closures { get; set; }

    public Toll[] Tolls { get; set; } = [];

    /// <summary>The sum of the tolls for resting at its end.</summary>
    public double TollAtEnd { get; set; }

    /// <summary>The robot can rest at the end for ever if it enters no sooner than this.</summary>
    public double EndFreeFrom { get; set; }

    /// <summary>For the gap before each closure, and the one after all, the least cost at which it has been passed.</summary>
    public double[] BestCosts { get; set; } = [];
}
