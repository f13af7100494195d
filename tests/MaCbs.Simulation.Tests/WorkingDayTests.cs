using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

/// <summary>Seeded days that cross jobs and charging with all that can go wrong on a site.</summary>
public class WorkingDayTests
{
    private const int Steps = 50;

    // Nothing stays wrong for longer than this, since a robot that is dead or cut off from its chargers must run flat
    // in the end.
    private const int LongestTrouble = 150;

    private static readonly TypeSettings Cart = new("cart") { Battery = new Battery(1800, 90) };
    private static readonly TypeSettings Quick =
        Sites.Quick with { Battery = new Battery(1500, 60) { Low = 0.25, Ready = 0.7 } };
    private static readonly TypeSettings Truck = Sites.Truck with { Battery = new Battery(2400, 90) };
    private static readonly TypeSettings Buggy = Sites.Buggy with { Battery = new Battery(2400, 60) };
    private static readonly TypeSettings Tugger = Sites.Tugger with { Battery = new Battery(2400, 90) };

    private readonly PriorityQueue<Action, double> repairs = new();
    private readonly List<Job> jobs = [];
    private Random random;
    private MissionRobot[] robots;
    private SitePlace[] stations;
    private Depot depot;

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(Setting("MACBS_FIRST_SEED", 1), Setting("MACBS_SEEDS", 6))];

    public static TheoryData<int> SteeredSeeds =>
        [.. Enumerable.Range(Setting("MACBS_FIRST_SEED", 1), Math.Max(1, Setting("MACBS_SEEDS", 6) / 3))];

    private SimulatedPlanner Fleet => depot.Fleet.Planner;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_battery_runs_flat_and_no_job_starves(int seed)
    {
        OpenWithDiscs(seed);
        Work();
    }

    [Theory]
    [MemberData(nameof(SteeredSeeds))]
    public void Steered_vehicles_work_park_and_charge_too(int seed)
    {
        OpenWithSteeredVehicles(seed);
        Work();
    }

    private static SitePlace Dock(string name, Pose pose, PlaceKind kind, Approach approach) =>
        new(name, pose, HasYaw: true, kind) { Approach = approach };

    private static SitePlace Either(SitePlace place) => place with { Groups = ["either"] };

    private void Work()
    {
        Action[] deeds = [GiveJob, GiveJob, GiveJob, GiveJob, CloseDoor, Kill, TakeOutOfService, Cancel, SendToCharger,
            Amend, depot.Fleet.Restart];
        for (var step = 0; step < Steps || repairs.Count > 0; step++)
        {
            if (step < Steps)
                Any(deeds)();
            depot.Pass(random.Next(5, 40));
            Repair();
        }
        depot.RunUntil(IsAllDone, 2500);

        Assert.NotEqual(0, depot.Fleet.LowestCharge);
        Assert.All(jobs.Where(job => depot[job.Id].State != JobState.Cancelled), job => Assert.Equal(
            [.. Enumerable.Range(1, job.Stops.Count - 1).Select(stop => $"left stop {stop}"), "done"],
            depot.History.Where(change => change.Record.Id == job.Id && change.Text is "done" or ['l', ..])
                .Select(change => change.Text)));
        Assert.All(jobs.Select(job => depot[job.Id]), CheckTimes);
    }

    private void CheckTimes(JobRecord record)
    {
        Assert.Equal(record.Finished.Value - record.Submitted, record.Spent.Total, 0.01);
        Assert.False(record.Started < record.Job.NotBefore);
        Assert.All(record.Job.After, id => Assert.False(record.Started < depot[id].Finished));
    }

    private static int Setting(string name, int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : usual;

    private T Any<T>(T[] options) => options[random.Next(options.Length)];

    private void OpenWithDiscs(int seed)
    {
        random = new Random(seed);
        stations = [Place("a", 2.5, 3.4), Either(Place("b", 11.4, 4.4)), Either(Place("c", 11.4, 0.6)), Place("d", 10, 2.5)];
        robots = [.. Enumerable.Range(0, random.Next(2, 5)).Select(index =>
            Robot($"r{index}", 1.7 + (index % 2), 0.5 + (index / 2), 0.4 + (0.25 * random.NextDouble())))];
        TypeSettings[] types = [Cart, Quick, .. robots.Skip(2).Select(_ => Any([Cart, Quick]))];
        var isShared = random.Next(2) == 0;
        SitePlace[] places =
        [
            .. stations,
            Place("west", 0.5, 4.4, PlaceKind.Charger) with { Types = isShared ? null : ["cart"] },
            Place("east", 12.5, 2.5, PlaceKind.Charger) with { Types = ["quick"] },
            .. Enumerable.Range(0, random.Next(4))
                .Select(index => Place($"bay{index}", 0.5, 0.5 + index, PlaceKind.Parking)),
        ];
        var isOneWay = random.Next(2) == 0;
        Zone[] zones =
        [
            Sites.Zone("south", 5, 0, 8, 1) with { OneWay = isOneWay ? 0 : null },
            Sites.Zone("north", 5, 4, 8, 5) with
            {
                OneWay = isOneWay ? Math.PI : null,
                Capacity = Any<int?>([null, 1]),
            },
            Sites.Zone("bays", 0, 0, 1, 5) with { Capacity = Any<int?>([null, 1, 2]) },
        ];
        Open(seed, SiteOf(robots, types, places, zones), Sites.Loop);
    }

    /// <summary>The places face anticlockwise round a ring, in which a tugger cannot turn round.</summary>
    private void OpenWithSteeredVehicles(int seed)
    {
        const double Up = Math.PI / 2;
        random = new Random(seed);
        robots = [.. Enumerable.Range(0, random.Next(2, 4)).Select(index =>
            Robot($"r{index}", 4 + (3 * index), 2.2, 0.4 + (0.25 * random.NextDouble())))];
        TypeSettings[] types = [Truck, .. robots.Skip(1).Select(_ => Any([Truck, Buggy, Tugger, Tugger, Cart]))];
        var allReverse = Array.TrueForAll(types, type => type.MaxReverseSpeed > 0);
        stations =
        [
            Dock("a", new(12, 0.7), PlaceKind.Station, new(1.5, Gear.Forward)),
            Dock("b", new(11, 9.3, Math.PI), PlaceKind.Station, new(1, allReverse ? Gear.Reverse : Gear.Forward)),
            Either(Dock("c", new(4.5, 9.3, Math.PI), PlaceKind.Station, null)),
            Either(Place("d", 13.7, 5)),
        ];
        SitePlace[] places =
        [
            .. stations,
            Dock("west", new(0.7, 5, -Up), PlaceKind.Charger, new(1, Gear.Forward)),
            Dock("east", new(15.3, 5, Up), PlaceKind.Charger, null),
            .. Enumerable.Range(0, random.Next(3))
                .Select(index => Place($"bay{index}", 3.5 + (2.5 * index), 0.7, PlaceKind.Parking)),
        ];
        Zone[] zones =
        [
            Sites.Zone("south", 8, 0, 9, 3) with { OneWay = Any<double?>([null, 0]) },
            Sites.Zone("north", 7, 7, 8, 10) with { Capacity = Any<int?>([null, 1]) },
        ];
        Open(seed, SiteOf(robots, types, places, zones), Sites.Ring);
    }

    private void Open(int seed, Site site, string floor)
    {
        var mishaps = Any([new Mishaps(), Mishaps.Rough]) with { Seed = seed };
        depot = new Depot(robots, site, floor, mishaps);
        foreach (var robot in robots)
            depot.Fleet.BatteryOf(robot.Name).Ceiling = Any([1, 1, 0.79, 0.68]);
    }

    private void GiveJob()
    {
        string[] actions = random.Next(2) == 0 ? ["pick", "drop"] : [];
        var stops = random.GetItems(stations, 2).Select((place, index) => new JobStop(Any([place.Name, .. place.Groups]))
        {
            Dwell = random.Next(12) == 0 ? 130 : random.Next(15),
            Actions = [.. actions.Skip(index).Take(1).Select(action => new StopAction(action))],
        });
        jobs.Add(new Job($"j{jobs.Count}", [.. stops])
        {
            Priority = random.Next(2),
            Robot = random.Next(4) == 0 ? Any(robots).Name : null,
            NotBefore = Any<double?>([null, null, depot.Fleet.Time + 60]),
            Due = Any<double?>([null, depot.Fleet.Time + random.Next(60, 600)]),
            After = [.. jobs.TakeLast(3).Where(_ => random.Next(6) == 0).Select(job => job.Id)],
        });
        depot.Give(jobs[^1]);
    }

    private void Amend()
    {
        foreach (var record in Fleet.Jobs.Board.Open.Take(1).ToList())
            Fleet.Amend(record.Id, new Amendment(random.Next(3), true, depot.Fleet.Time + 100), "a test");
    }

    private void CloseDoor()
    {
        var door = Any(["south", "north"]);
        if (repairs.Count > 1)
            return;
        Fleet.SetZone(door, isClosed: true);
        Later(() => Fleet.SetZone(door, isClosed: false));
    }

    private void Kill()
    {
        if (WithChargeToSpare() is { } robot)
            depot.Fleet.SwitchOff(robot, Later(() => { }));
    }

    private void TakeOutOfService()
    {
        if (WithChargeToSpare() is not { } robot)
            return;
        var allCanSpare = robots.All(each => depot.Fleet.BatteryOf(each.Name).Charge > 0.3);
        var name = allCanSpare ? Any([robot, ""]) : robot;
        Fleet.Switch(name, null, isInService: false);
        Later(() => Fleet.Switch(name, null, isInService: true));
    }

    private void Cancel()
    {
        var robot = Any(robots).Name;
        if (Fleet.Jobs.JobOf(robot) is not { } record)
            return;
        depot.Say(record.Id, JobCommand.Cancel);
        Assert.Equal(record.HasLoad, depot.IsLoaded(robot));
        var since = depot.History.Count;
        if (record.HasLoad)
            Later(Unload);

        void Unload()
        {
            Assert.DoesNotContain(
                depot.History.Skip(since), change => change.Record.Robot == robot && change.Record.IsOpen);
            Fleet.Switch(robot, null, null, isLoaded: false);
        }
    }

    private void SendToCharger()
    {
        if (WithChargeToSpare() is not { } robot)
            return;
        Fleet.Send(robot, depot.Site.FindPlace("west").Pose);
        Later(() => Fleet.CancelGoals(Fleet.Coordinator.Robots[robot].Goal is { IsLive: true } ? [robot] : []));
    }

    private string WithChargeToSpare()
    {
        var robot = Any(robots).Name;
        return repairs.Count <= 1 && depot.Fleet.BatteryOf(robot).Charge > 0.3 ? robot : null;
    }

    private double Later(Action repair)
    {
        var seconds = random.Next(20, LongestTrouble);
        repairs.Enqueue(repair, depot.Fleet.Time + seconds);
        return seconds;
    }

    private void Repair()
    {
        while (repairs.TryPeek(out _, out var due) && due <= depot.Fleet.Time)
            repairs.Dequeue()();
        if (random.Next(4) == 0)
            ResumeAll();
        var silent = Fleet.Jobs.Board.Open.Where(record => record is { State: JobState.Queued, Reason: "" }).ToList();
        depot.RunUntil(() => silent.TrueForAll(record => depot[record.Id] != record), 8);
    }

    private void ResumeAll()
    {
        foreach (var record in Fleet.Jobs.Board.Open.Where(record => record.Awaits == Awaited.Decision).ToList())
            depot.Say(record.Id, JobCommand.Resume);
    }

    private bool IsAllDone()
    {
        ResumeAll();
        return Fleet.Jobs.Board.Open.Count == 0 || depot.Fleet.LowestCharge == 0;
    }
}
