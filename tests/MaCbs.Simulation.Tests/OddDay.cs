using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet of robots with unusual sizes, margins and limits, which drive round a ring.</summary>
internal sealed class OddDay : Day
{
    private const double Up = Math.PI / 2;

    private static readonly Pose[] Homes = [new(5, 1.5), new(11, 8.5, Math.PI), new(11, 1.5)];
    private static readonly Pose[] Places = [new(14.5, 5, Up), new(5, 8.5, Math.PI), new(1.5, 5, -Up)];

    private readonly TypeSettings[] types;

    public OddDay(int seed) : base(seed)
    {
        types = [AnyType("first"), AnyType("second")];
        var zone = Zone("corner", 12.5, 6.5, 14, 8) with
        {
            MaxSpeed = Any<double?>(null, 0.2),
            Capacity = Any<int?>(null, 1),
            NoWaiting = Any(false, true),
        };
        Planner = Sites.Planner(Ring, Of([.. types, types[0]], zone));
        Mission = new Mission([.. Homes.Select(Tour)], []);
        Referee = new Referee(Ring, Planner.Site, Mission);
        HasMeddler = Random.Next(3) == 0;
        Mishaps = Mishaps with { PoseNoise = 0.002 };
    }

    public override string Name => $"{base.Name} ({string.Join(", ", types.AsEnumerable())})";

    private T Any<T>(params T[] options) => options[Random.Next(options.Length)];

    private TypeSettings AnyType(string name)
    {
        var body = Any(Quick, Quick with { Radius = 0.12 }, Tug, Truck, Buggy, Tugger);
        return body with
        {
            Name = name,
            SafetyMargin = Any(0.03, 0.05, 0.07),
            MaxSpeed = Any(0.4, 1.5, 3),
            MaxAcceleration = Any(0.3, 1, 3),
            MaxTurnRate = Any(0.4, 1.5, 4),
            MaxLateralAcceleration = Any<double?>(null, 0.1, 3),
        };
    }

    private MissionRobot Tour(Pose home, int index) => new($"robot{index + 1}", home, Any(Places), [home]);
}
