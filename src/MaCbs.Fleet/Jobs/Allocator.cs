namespace MaCbs.Fleet.Jobs;

/// <summary>One round of sharing out work: first the charging that cannot wait, then the jobs, and then where the rest go. Any thread may run it.</summary>
internal sealed class Allocator(WorkSnapshot work, TravelTimes travel)
{
    public Allocation Run()
    {
        var allocation = new Allocation();
        var queues = new StationQueues();
        List<Outlook> fleet = [.. work.Robots.Select(robot => new Outlook(robot, work.Site, travel, queues))];
        var free = fleet.FindAll(outlook => outlook.Robot.IsAvailable);
        var places = new RestPlaceLedger(work, travel);
        var charging = new ChargePlan(work.Site, places, allocation);

        charging.SendThoseDue(free);
        free.RemoveAll(outlook => allocation.Duties.ContainsKey(outlook.Robot.Name));
        new JobMatcher(work, travel, queues, charging, allocation).Match(free);
        free.RemoveAll(outlook => allocation.Duties.ContainsKey(outlook.Robot.Name));

        var idle = free.FindAll(outlook => !outlook.IsLoaded && !outlook.Robot.StaysPut);
        charging.TopUp(idle);
        idle.RemoveAll(outlook => allocation.Duties.ContainsKey(outlook.Robot.Name));
        new Parking(work, places, allocation).Park(idle);
        foreach (var outlook in free)
            allocation.Duties.TryAdd(outlook.Robot.Name, null);
        return allocation;
    }
}
