namespace MaCbs.Fleet.Timetables;

/// <summary>Routes that are booked to see what follows. Disposing of it books the old ones again, unless it is kept.</summary>
/// <param name="book">Gives a robot a route in the timetable.</param>
internal sealed class Trial<T>(Action<T, TimedRoute> book) : IDisposable where T : Booking
{
    private readonly List<(T Robot, TimedRoute Route)> before = [];

    /// <summary>The robots that it has changed, each with the route that it had.</summary>
    public IReadOnlyList<(T Robot, TimedRoute Route)> Before => before;

    public void Book(T robot, TimedRoute route)
    {
        if (!before.Exists(each => each.Robot == robot))
            before.Add((robot, robot.Route));
        book(robot, route);
    }

    public void Keep() => before.Clear();

    public void Dispose()
    {
        foreach (var (robot, route) in before)
            book(robot, route);
    }
}
