using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Json.Schema;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;

namespace MaCbs.Vda5050.Tests;

/// <summary>
/// Seeded fleets of every version, profile and way of reporting, with and without trajectories and a steered vehicle,
/// whose messages are lost, late and repeated, and whose parts are killed.
/// </summary>
public class RoughYardTests
{
    private static readonly string[] Versions = ["2.0.0", "2.1.0", "3.0.0"];
    private static readonly Pose[] Homes = [new(1, 1), new(11.5, 4, 3), new(1.5, 4), new(11.5, 1, 3)];

    private static int Seeds =>
        int.TryParse(Environment.GetEnvironmentVariable("MACBS_VEHICLE_SEEDS"), out var given) ? given : 16;

    [Fact]
    public void Every_goal_is_reached_with_no_contact_and_no_base_changes()
    {
        var arcs = new int[Seeds];

        CheckEachSeed(Check);

        Assert.True(arcs.Count(sent => sent > 0) >= Seeds / 2);

        void Check(int seed)
        {
            var yard = Run(seed);
            CheckBases(yard);
            TrajectoryTests.CheckArcs(yard);
            arcs[seed] = yard.Arcs.Count();
        }
    }

    [Fact]
    public void On_layouts_too_and_no_line_guided_vehicle_is_sent_what_its_layout_lacks() => CheckEachSeed(seed =>
    {
        var yard = RunOnLayout(seed);
        CheckBases(yard);
        Assert.DoesNotContain(yard.Traffic, message => message.Topic == "state"
            && message.Body["errors"].AsArray().Any(error => (string)error["errorType"] == SimulatedVehicle.NoRoute));
    });

    [SchemaFact]
    public void Every_message_of_2_1_and_3_0_fits_its_schema()
    {
        var schemas = new Dictionary<string, JsonSchema>();
        Func<string, Yard>[] runs =
            [Reversing, TrajectoryTests.ThreePointTurn, version => WorkTests.PickAndDrop(version), GuidedTests.Round];
        var traffic = Versions.SelectMany(version => runs.SelectMany(run => run(version).Traffic));
        foreach (var (member, topic, body) in traffic)
        {
            var path = Path.Join(SchemaFactAttribute.Folder, member.Spec.Version.Replace("2.0.0", "2.1.0")[..3], $"{topic}.schema");
            schemas[path] = schemas.GetValueOrDefault(path) ?? JsonSchema.FromText(File.ReadAllText(path));
            var result = schemas[path].Evaluate(body, new EvaluationOptions { OutputFormat = OutputFormat.Flag, RequireFormatValidation = true });
            Assert.True(result.IsValid, $"{path}: {body.ToJsonString()}");
        }

        Assert.Equal(12, schemas.Count);
        Assert.False(schemas.First(each => each.Key.EndsWith("order.schema", StringComparison.Ordinal)).Value.Evaluate(new JsonObject()).IsValid);
    }

    private static Yard Reversing(string version)
    {
        var yard = new Yard(Sites.Bays, [new(new(2.5, 4.8, Math.PI / 2), version, Reporting.Always, Sites.Tug, Horizon: 2)]);
        yard.Send(0, 2.5, 2.5, yaw: Math.PI);
        yard.Arrive();
        return yard;
    }

    private static Yard Run(int seed)
    {
        var random = new Random(seed);
        Spec[] specs = [.. Homes.Take(2 + (seed % 3)).Select((home, index) => new Spec(
            home,
            Versions[(seed + index) % 3],
            (Reporting)random.Next(3),
            index == 0 && seed % 2 == 0 ? Sites.Tug : index == 1 ? Sites.Quick : null,
            Horizon: random.Next(3) * 4)).Select(spec => seed % 4 == 0 ? spec : WithStack(spec, random))];
        specs = [.. specs.Select((spec, index) => WithCurves(spec, isSteered: index == 0 && seed % 5 < 2, random))];
        var yard = new Yard(Sites.Aisle, specs, Mishaps.Rough with { Seed = seed }, zones: [Sites.Zone("gate", 6, 2, 7,
            3)]);
        return ThereAndBack(yard, Homes, random);
    }

    /// <summary>Most vehicles are line-guided, and one in five keeps to the same layout without.</summary>
    private static Yard RunOnLayout(int seed)
    {
        var random = new Random(seed);
        var isOval = seed % 2 == 1;
        var hasEdgeActions = random.Next(2) == 0;
        var layout = (isOval ? Plant.Oval() : Plant.Comb()).Drawn(
            node => random.Next(5) == 0
                ? node with { Actions = [new("signal", random.Next(2) == 0 ? "HARD" : "NONE")] }
                : node,
            edge => hasEdgeActions && random.Next(4) == 0
                ? edge with { Actions = [new("beep", "NONE", """{"tone": 2}""")] }
                : edge);
        var homes = isOval ? Plant.Bays : Plant.Spurs;
        TypeSettings[] shapes = [isOval ? Sites.Truck : Plant.Disc, Plant.Tote];
        TypeSettings[] types = [.. shapes.Select(type => type.On(layout) with { IsLineGuided = random.Next(5) > 0 })];
        var third = hasEdgeActions ? VehicleProfile.Vda5050Lib : VehicleProfile.InOrbit;
        VehicleProfile[] stacks = [VehicleProfile.Vda5050Lib, VehicleProfile.LibVda5050pp, third];
        var specs = homes.Take(2 + random.Next(2)).Select((home, index) =>
        {
            var type = types[random.Next(2)];
            var spec = Plant.Vehicle(home, type, (Reporting)random.Next(3), Versions[(seed + index) % 3]) with
            {
                Horizon = random.Next(3) * 4,
                TakesTrajectories = !type.IsLineGuided || random.Next(3) > 0,
            };
            return random.Next(2) == 0
                ? spec
                : On(stacks[random.Next(3)], spec) with { Trajectories = spec.TakesTrajectories };
        });
        var gate = isOval ? Plant.Gate(layout, new(7, 5), new(11, 5)) : Plant.Gate(layout, new(3, 6), new(7, 6));
        var yard = new Yard(Plant.Floor, [.. specs], Mishaps.Rough with { Seed = seed }, Plant.Places(homes), [gate]);

        // Each goal is another vehicle's home, and the planner cannot keep clear of one that it has never heard of.
        yard.RunUntil(() => yard.Members.TrueForAll(member => member.Word?.Pose is not null));
        return ThereAndBack(yard, homes, random);
    }

    private static Yard ThereAndBack(Yard yard, Pose[] homes, Random random)
    {
        foreach (var shift in (int[])[1, 0])
        {
            foreach (var index in Enumerable.Range(0, yard.Members.Count))
                yard.Planner.Coordinator.SetGoal($"agv{index}", homes[index ^ shift]);
            yard.RunUntil(() => yard.Planner.Reports.All(report => report is { Goal: null } or { State: RobotState.Arrived }), 1500, () => Disturb(yard, random));
            Assert.All(yard.Members.Index(), each => Assert.True(
                each.Item.Vehicle.Motion.Pose.Position.DistanceTo(homes[each.Index ^ shift].Position) < 0.06
                    || yard.ReportOf(each.Index).Goal is null));
        }
        return yard;
    }

    private static void CheckEachSeed(Action<int> check)
    {
        var failures = new ConcurrentBag<string>();
        Parallel.For(0, Seeds, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            if (Record.Exception(() => check(seed)) is { } fault)
                failures.Add($"seed {seed}: {fault.Message}");
        });
        Assert.True(failures.IsEmpty, $"{failures.Count} failed:\n{string.Join('\n', failures.Take(8))}");
    }

    private static Spec WithStack(Spec spec, Random random) => On((VehicleProfile)random.Next(1, 5), spec);

    private static Spec On(VehicleProfile stack, Spec spec) => spec with
    {
        Stack = stack,
        Version = stack == VehicleProfile.Vda5050Lib ? "2.1.0" : "2.0.0",
        Reporting = spec.Reporting == Reporting.Never ? Reporting.Always : spec.Reporting,
        Type = stack == VehicleProfile.Isaac && spec.Type == Sites.Tug ? null : spec.Type,
    };

    private static Spec WithCurves(Spec spec, bool isSteered, Random random)
    {
        if (spec.Stack == VehicleProfile.Isaac || (!isSteered && random.Next(3) == 0))
            return spec;
        return spec with
        {
            Type = isSteered ? TrajectoryTests.Steered : spec.Type,
            TakesTrajectories = true,
            Trajectories = spec.Stack == VehicleProfile.Standard ? null : true,
        };
    }

    private static void Disturb(Yard yard, Random random)
    {
        var member = yard.Members[random.Next(yard.Members.Count)];
        switch (random.Next(5000))
        {
            case 0:
                yard.RestartBridge();
                yard.BridgeDownUntil = yard.Time + (5 * random.NextDouble());
                break;
            case 1:
                yard.RestartPlanner();
                break;
            case 2 when member.Spec.Reporting != Reporting.Never:
                yard.RestartVehicle(member, member.Vehicle.Motion.Pose);
                break;
            case 3 or 4:
                member.CutOffUntil = yard.Time + (15 * random.NextDouble());
                break;
            case 5 or 6:
                member.Vehicle.Stall(15 * random.NextDouble());
                break;
            case 7 or 8:
                yard.Planner.Jobs.Set(new RobotSwitches(member.Name) { IsPaused = true });
                break;
            case 9 or 10:
                yard.Planner.SetZone("gate", isClosed: true);
                break;
            case 11 or 12:
                yard.Planner.Coordinator.Brake(member.Name, HazardCause.Obstacle);
                break;
            case 13 or 14 when yard.ReportOf(yard.Members.IndexOf(member))
                is { State: not RobotState.Arrived, Goal: { } goal }:
                yard.Planner.Coordinator.Cancel(member.Name);
                yard.Pass(3 * random.NextDouble());
                yard.Planner.Coordinator.SetGoal(member.Name, goal);
                break;
            case > 4960:
                yard.Planner.SetZone("gate", isClosed: false);
                yard.Planner.Jobs.Set(new RobotSwitches(member.Name));

                // A person ends a pause of which a new bridge cannot know that it is the planner's.
                member.Vehicle.IsPaused &= member.Word?.Fault?.StartsWith("it was paused",
                    StringComparison.Ordinal) != true;
                break;
        }
    }

    private static void CheckBases(Yard yard)
    {
        foreach (var order in yard.Traffic.Where(message => message.Topic == "order").GroupBy(message => (message.Member.Name, (string)message.Body["orderId"])))
        {
            var parts = order.SelectMany(message =>
                message.Body["nodes"].AsArray().Concat(message.Body["edges"].AsArray()));
            var released = parts.Where(part => (bool)part["released"]);
            Assert.All(released.GroupBy(part => (long)part["sequenceId"]), same =>
                Assert.Single(same.DistinctBy(part => part.ToJsonString())));
        }
    }

    private sealed class SchemaFactAttribute : FactAttribute
    {
        public SchemaFactAttribute() => Skip = Folder is null ? "the VDA's schemas are not in ../shared/data/vda5050" : null;

        public static string Folder { get; } = Enumerable.Range(0, 8)
            .Select(up => Path.GetFullPath(Path.Join([AppContext.BaseDirectory, .. Enumerable.Repeat("..", up), "shared/data/vda5050"])))
            .FirstOrDefault(Directory.Exists);
    }
}
