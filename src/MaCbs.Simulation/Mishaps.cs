using MaCbs.Fleet;

namespace MaCbs.Simulation;

/// <summary>What goes wrong in a simulated fleet, by seeded chance. The default is nothing.</summary>
internal sealed record Mishaps
{
    /// <summary>A bad day on a wireless network, with a noisy localiser and robots that keep stopping.</summary>
    public static Mishaps Rough { get; } = new()
    {
        PoseNoise = 0.008,
        Loss = 0.2,
        LongestDelay = 0.3,
        Repeats = 0.1,
        StallsPerSecond = 1 / 60.0,
        OutagesPerSecond = 1 / 120.0,
        SearchSeconds = 0.2,
    };

    public int Seed { get; init; }

    /// <summary>The standard deviation of each coordinate of each pose, in metres and radians.</summary>
    public double PoseNoise { get; init; }

    /// <summary>The share of the messages that are lost, in each direction.</summary>
    public double Loss { get; init; }

    /// <summary>Each message takes up to this many seconds, so they overtake each other.</summary>
    public double LongestDelay { get; init; }

    /// <summary>The share of the messages that come twice.</summary>
    public double Repeats { get; init; }

    /// <summary>For each robot. A stall lasts up to <see cref="LongestSpell"/>.</summary>
    public double StallsPerSecond { get; init; }

    /// <summary>For each robot: how often it is cut off in both directions, for up to <see cref="LongestSpell"/>.</summary>
    public double OutagesPerSecond { get; init; }

    /// <summary>How often the planner is killed.</summary>
    public double RestartsPerSecond { get; init; }

    /// <summary>Seconds.</summary>
    public double LongestSpell { get; init; } = 15;

    /// <summary>The simulated seconds that an update of the routes takes.</summary>
    public double SearchSeconds { get; init; }

    /// <summary>Whether nothing is left to chance.</summary>
    public bool AreNone => this with { Seed = 0, SearchSeconds = 0 } == new Mishaps();

    public Pose Blurred(Pose pose, Random random)
    {
        // Three uniform numbers add up to nearly a normal one, cut off at three deviations.
        double Noise() => 2 * PoseNoise * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);
        return PoseNoise == 0 ? pose : new Pose(pose.X + Noise(), pose.Y + Noise(), pose.Yaw + Noise());
    }
}
