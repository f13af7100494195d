namespace MaCbs.Fleet.Jobs;

/// <summary>One round of sharing out work: first the charging that cannot wait, then the jobs, and then where the rest go. Any thread may run it.</summary>
internal sealed class Allocator(WorkSnapshot given, TravelTimes travel)
{
    public Allocation Run()
    {
        travel.Use(given.Barriers);
        var allocation = new Allocation { ObstacleOf = Delays.Among(given.Barriers, given.Site) };
        var groups = new GroupChoice(given, travel, allocation);
        var work = groups.Resolve();
        var queues = new StationQueues();
        var places = new RestPlaceLedger(work, travel);
        var charging = new ChargePlan(places, allocation);
        var sidelining = new Sidelining(work.Site, travel, charging, allocation);
        List<Outlook> fleet = [.. work.Robots.Select(robot => sidelining.OutlookOf(robot, queues))];
        var free = fleet.FindAll(outlook => outlook.Robot.IsAvailable);

        charging.SendThoseDue(free);
        new JobMatcher(work, fleet, new JobPricing(work, travel, queues, charging, groups), charging, allocation).Match();
        groups.ChooseFirstStops();
        places.LeaveRoomFor(StopsUnderWay(work, fleet, allocation));

        var idle = free.FindAll(outlook => !outlook.IsLoaded && !outlook.StaysPut && HasNoDuty(outlook));
        charging.TopUp(idle);
        new Parking(work, places, allocation).Park(idle.FindAll(HasNoDuty));
        foreach (var outlook in free)
            allocation.Duties.TryAdd(outlook.Robot.Name, null);
        return allocation;

        bool HasNoDuty(Outlook outlook) => !allocation.Duties.ContainsKey(outlook.Robot.Name);
    }

    private static IEnumerable<JobStop> StopsUnderWay(WorkSnapshot work, List<Outlook> fleet, Allocation allocation)
    {
        var assigned = allocation.Duties.Values.OfType<JobDuty>().Select(duty => duty.Job).ToHashSet();
        var stops = work.Jobs.Where(record => assigned.Contains(record.Id)).SelectMany(record => record.StopsOn(work.Site));
        return stops.Concat(fleet.SelectMany(outlook => outlook.Robot.StopsAhead));
    }
}
