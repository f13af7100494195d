using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Loop;
using MaCbs.Formats.Jobs;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>The loop with a store that a test can break, and one robot that is sent across two rooms.</summary>
public sealed class FleetLoopTests : IDisposable
{
    private readonly Coordinator coordinator = new();
    private readonly JobDatabase database = new(null, TimeProvider.System);
    private readonly BreakableStore store = new();
    private readonly List<RobotOrder> orders = [];
    private readonly FleetLoop loop;
    private double clock;

    public FleetLoopTests()
    {
        loop = new FleetLoop(coordinator, new JobRunner(coordinator, database, () => clock))
        {
            PlanningWorker = new SimulatedWorker(() => clock),
            AllocationWorker = new SimulatedWorker(() => clock),
            Store = store,
            Search = () => new SearchOptions(),
        };
        coordinator.UseBuilding(Floors.Planner(Floors.TwoRooms));
        coordinator.SetGoal("a", new Pose(8, 2.5));
    }

    public void Dispose() => database.Dispose();

    [Fact]
    public void Nothing_is_released_until_it_can_be_stored()
    {
        store.Fails = true;
        Steps(10);
        Assert.Equal(1, Assert.Single(orders).Released);

        store.Fails = false;
        Steps(1);

        Assert.True(orders[^1].Released > 1);
        Assert.Equal(orders[^1][orders[^1].Released - 1], store.Memos[0].Space[^1]);
    }

    [Fact]
    public void Nothing_is_sent_or_to_be_reported_while_the_store_rests()
    {
        store.IsReady = false;
        Assert.False(Steps(10));
        Assert.Empty(orders);

        store.IsReady = true;

        Assert.True(Steps(1));
        Assert.True(Assert.Single(orders).Released > 1);
    }

    private bool Steps(int count)
    {
        var mayReport = false;
        for (var step = 0; step < count; step++)
        {
            clock += 0.02;
            mayReport = loop.Step(clock, () => coordinator.Observe("a", new Pose(1, 2.5)), orders.Add);
        }
        return mayReport;
    }

    private sealed class BreakableStore : IFleetStore
    {
        public bool Fails { get; set; }

        public bool IsDown => false;

        public bool IsReady { get; set; } = true;

        public IReadOnlyList<RobotMemo> Memos { get; private set; }

        public bool TryCover(Coordinator coordinator)
        {
            Memos = Fails ? Memos : coordinator.Memos;
            return !Fails;
        }
    }
}
