using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Tests;

public class BayBlockTests
{
    private static readonly string Hall = string.Join('\n', Enumerable.Repeat(new string('.', 24), 13));

    [Theory]
    [InlineData(0.8, 3.0)]
    [InlineData(0.65, 0.4)]
    public void Sixty_four_robots_fill_a_solid_block_of_bays_within_five_minutes(double spacing, double corner)
    {
        var bays = Enumerable.Range(0, 64).Select(bay =>
            Depot.Place($"bay{bay}", corner + (spacing * (bay % 8)), corner + (spacing * (bay / 8)), PlaceKind.Parking)).ToArray();
        var robots = Enumerable.Range(0, 64).Select(robot => Depot.Robot($"r{robot}", 12 + (1.5 * (robot % 8)), 1 + (1.5 * (robot / 8))));
        var depot = new Depot([.. robots], bays, floor: Hall);

        depot.RunUntil(() => depot.Fleet.Time > 1 && depot.Fleet.IsSettled, seconds: 300);

        Assert.All(bays, bay => Assert.Contains(Enumerable.Range(0, 64), robot => depot.IsAt(robot, bay.Name)));
    }

    [Fact]
    public void A_robot_takes_the_nearest_bay_of_a_single_row()
    {
        var bays = Enumerable.Range(0, 8).Select(bay => Depot.Place($"bay{bay}", 1 + (0.7 * bay), 0.5, PlaceKind.Parking));
        var depot = new Depot([Depot.Robot("a", 10, 1)], [.. bays]);

        depot.RunUntil(() => depot.Fleet.Time > 1 && depot.Fleet.IsSettled);

        Assert.True(depot.IsAt(0, "bay7"));
    }
}
