using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>
/// Finds the robots that have a load and cannot deliver it now. They keep their jobs, but charge as idle robots do.
/// </summary>
internal sealed class Sidelining(Site site, TravelTimes travel, ChargePlan charging, Allocation allocation)
{
    public Outlook OutlookOf(Candidate robot, StationQueues queues)
    {
        if (robot is { StopsAhead: [] } or { IsAvailable: false } or { Dwelt: not null })
            return new Outlook(robot, site, travel, queues);
        var aside = new Outlook(Aside(robot), site, travel, queues);
        var obstacle = ObstacleToNextStop(robot, aside);
        if (obstacle is not null)
            allocation.Barred[robot.Name] = allocation.ObstacleOf(obstacle);
        if (obstacle is null && !robot.AwaitsDecision && !ChargePlan.IsCharging(aside))
        {
            var delivering = new Outlook(robot, site, travel, queues);
            if (!charging.MustBreakOff(delivering, aside))
                return delivering;
        }
        allocation.Sidelined.Add(robot.Name);
        return aside;
    }

    private static Candidate Aside(Candidate robot) => robot with
    {
        StopsAhead = [],
        Duty = robot.Detour,
        StaysPut = robot.Detour is null,
        Unfitness = robot.Unfitness ?? $"{robot.Name} has the load of a job that waits",
    };

    private string? ObstacleToNextStop(Candidate robot, Outlook aside) => robot.StopsAhead[0].On(site) is { } place
        ? travel.ObstacleTo(aside.Origin, place) ?? robot.Barred.GetValueOrDefault(place.Location)
        : null;
}
