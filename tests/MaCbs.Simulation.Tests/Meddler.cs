using MaCbs.Fleet;
using MaCbs.Formats.Jobs;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// For a while it pauses robots and the fleet, kills the planner, and puts a silent robot down on others' released parts and removes
/// it again. Then it undoes all that, and every goal must still be reached.
/// </summary>
internal sealed class Meddler(int seed)
{
    private const double SecondsOfMeddling = 60;
    private const string Stranger = "stranger";

    private readonly Random random = new(seed);
    private double nextAt = 2;

    public void Look(InProcessFleet fleet)
    {
        if (fleet.Time < nextAt)
            return;
        var planner = fleet.Planner;
        List<string> names = ["", .. planner.Coordinator.Robots.Keys.Where(name => name != Stranger)];
        nextAt += 0.5 + (5 * random.NextDouble());
        planner.Coordinator.Leave(Stranger);
        if (fleet.Time > SecondsOfMeddling)
        {
            names.ForEach(name => planner.Switch(name, isPaused: false, null));
            nextAt = double.PositiveInfinity;
            return;
        }
        var name = names[random.Next(names.Count)];
        switch (random.Next(8))
        {
            case 0:
                fleet.Restart();
                break;
            case < 4 when name != "" && planner.Coordinator.Robots[name].Memo.Space is [_, .., var end]:
                planner.Coordinator.Observe(Stranger, new Pose(end.X, end.Y));
                break;
            default:
                planner.Switch(name, isPaused: random.Next(3) == 0, null);
                break;
        }
    }
}
