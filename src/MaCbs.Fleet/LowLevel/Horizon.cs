namespace MaCbs.Fleet.LowLevel;

/// <summary>Which fleets have their trips planned in <see cref="Stages"/>, and how far ahead.</summary>
/// <param name="LeastRobots">On one floor. The trips of fewer are planned whole.</param>
/// <param name="Lanes">A stage lasts as long as so many lanes take at full speed.</param>
/// <param name="LeastSeconds">But no less than this, which leaves the planner time for the next.</param>
internal sealed record Horizon(int LeastRobots, double Lanes, double LeastSeconds)
{
    public static Horizon Usual { get; } = new(LeastRobots: 250, Lanes: 16, LeastSeconds: 12);

    public double SecondsFor(PlannedRobot robot) => Math.Max(LeastSeconds, robot.Model.Cruise(Lanes * robot.Graph.Roadmap.Pitch));
}
