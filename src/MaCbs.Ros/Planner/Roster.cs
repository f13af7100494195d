using geometry_msgs.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using Serilog;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Planner;

/// <summary>The robots that the node knows. It checks their goals and poses, and passes the good ones to the coordinator.</summary>
internal sealed class Roster : IDisposable
{
    private const string Goals = "goals";
    private const int FaultsShown = 5;

    private readonly Dictionary<string, RobotLink> links = [];
    private readonly ITransport transport;
    private readonly IFleetControls fleet;
    private readonly Coordinator coordinator;
    private readonly StatusPublisher status;
    private readonly ILogger log;
    private readonly PoseRules rules;
    private readonly Lateness lateness;
    private readonly FrameTree sharedFrames;
    private readonly GoalFrames goalFrames;

    public Roster(ITransport transport, IFleetControls fleet, StatusPublisher status, PoseRules rules, Lateness lateness, ILogger log)
    {
        this.lateness = lateness;
        this.transport = transport;
        this.fleet = fleet;
        this.status = status;
        this.log = log;
        this.rules = rules;
        coordinator = fleet.Coordinator;
        sharedFrames = new FrameTree(transport, rules);
        goalFrames = new GoalFrames(fleet, sharedFrames);
        PlannerEndpoints.Goals.Subscribe(transport, Receive);
        PlannerEndpoints.VehicleReports.Subscribe(transport, message => message.Reports.ForEach(Receive));
    }

    public Coordinator Coordinator => coordinator;

    /// <summary>Null before there is a map.</summary>
    public FloorFrames? Frames => goalFrames.Frames;

    /// <summary>The frame of the first floor's map, or null before there is one.</summary>
    public string? MapFrame => Frames?.First;

    /// <summary>The map's frame or, before there is a map, one that a goal names. Null for several floors.</summary>
    public string? FrameOfGoals => Frames is { AreSeveral: true }
        ? null
        : MapFrame ?? links.Values.Select(link => link.GoalFrame).FirstOrDefault(frame => frame is not null);

    public Dictionary<string, Pose?> Corrections => links.Values.ToDictionary(link => link.Name, link => link.Poses.Correction);

    public void Join(IEnumerable<string> robots, string subject = "robots") => Tell(subject, [.. robots.Select(robot => Join(robot, out _))]);

    /// <summary>Returns why a robot cannot join, or null.</summary>
    public string? Join(string robot) => Join(robot, out _);

    /// <summary>Takes the maps' frames, and transforms or drops the goals that turn out to be in another.</summary>
    public void UseFrames(FloorFrames frames)
    {
        goalFrames.Frames = frames;
        List<string?> faults = [];
        foreach (var link in links.Values.Where(link =>
            link.GoalFrame is { } frame && (frame != frames.First || frames.FloorOf(frame) is not null)))
        {
            if (coordinator.Robots.GetValueOrDefault(link.Name)?.Goal is not { IsLive: true, Errand: null } goal)
                continue;
            coordinator.Cancel(link.Name);
            faults.Add(SetGoal(link, link.GoalFrame, goal.Pose, link.StatedStart));
        }
        if (faults.Count > 0)
            Tell(Goals, faults);
    }

    /// <summary>Passes on the poses that have come by TF.</summary>
    public void Observe()
    {
        foreach (var link in links.Values)
            Observe(link);
    }

    /// <summary>Tells users where the poses of the robots that have sent none may be.</summary>
    public void Advise(Publishers publishers)
    {
        var heard = links.Where(each => each.Value.IsBridged || each.Value.Poses.Latest is not null).Select(each => each.Key).ToHashSet();
        if (heard.Count == links.Count)
            return;
        var adviser = new PoseAdvice(publishers, rules);
        foreach (var link in links.Values.Where(link => link is { IsBridged: false, Poses.Latest: null }))
        {
            var advice = adviser.For(link.Name, heard);
            if (advice is not null && advice != link.PoseAdvice)
                log.Warning("{Robot:l}: no pose: {Advice:l}", link.Name, advice);
            link.PoseAdvice = advice;
        }
    }

    /// <summary>Takes a robot over from an earlier planner, or returns why not.</summary>
    public string? Restore(RobotMemo memo, string? frame, Pose? correction)
    {
        if (Join(memo.Robot, out var link) is { } fault)
            return fault;
        (link!.GoalFrame, link.Poses.Correction) = (frame, correction);
        coordinator.Restore(memo with { Robot = link.Name });
        return null;
    }

    public bool Has(string robot) => NameOf(robot) is not null;

    /// <summary>The name by which the fleet knows a robot, or null if it is not in the fleet.</summary>
    public string? NameOf(string robot) => Find(robot) is { Removal: null } link ? link.Name : null;

    /// <summary>Frees a robot's space. One that has fallen silent joins again when it is heard, since it may be back on the floor.</summary>
    public void Leave(string name)
    {
        var link = Find(name)!;
        var isSpeaking = coordinator.IsSpeaking(name);
        link.Removal = new Removal(coordinator.Robots[name].Monitor.Pose);
        link.IsBridged = false;
        coordinator.Leave(name);
        status.Forget(name);
        log.Information("{Robot:l}: left the fleet", name);
        if (!isSpeaking)
            return;
        links.Remove(RobotLink.FullName(name, transport.Names));
        link.Dispose();
    }

    /// <summary>Takes a goal that is answered, and so is stored first. False if it is refused, and the status then says why.</summary>
    public bool SetGoal(string robot, PoseStamped goal)
    {
        // A robot's action server outlives its removal until the node's next step.
        if (!Has(robot))
            return false;
        var fault = SetGoal(Find(robot)!, goal.Header.Frame(), goal.Pose.ToPose(), stated: null, isAnswered: true);
        Tell(Goals, [fault]);
        return fault is null;
    }

    /// <summary>Brings a pose into the map's frame, once that is known, or returns why it cannot be used.</summary>
    /// <param name="link">The robot whose own frames count too.</param>
    public string? IntoMap(string what, string? frame, ref Pose pose, RobotLink? link = null)
    {
        var placed = goalFrames.Place(what, frame, pose, link);
        pose = placed.Pose;
        return placed.Fault;
    }

    public void Send(RobotOrder order)
    {
        var link = Find(order.Robot)!;
        var floor = fleet.Site.Floors.FirstOrDefault(each => each.Name == order.Floor);

        // A follower that restarts must not take an arrival that is over for its pose.
        var current = order with { Arrival = coordinator.Robots[order.Robot].Arrival };
        link.Send(current, Frames!.Of(order.Floor), floor?.RobotMapFile ?? floor?.MapFile ?? "");
        link.SendOtherForms(HasMapOf);
    }

    /// <summary>Sends the last orders on the topics that have got their first subscribers.</summary>
    public void ServeNewSubscribers()
    {
        foreach (var link in links.Values.Where(link => link.Removal is null))
            link.SendOtherForms(HasMapOf);
    }

    /// <summary>A goal for a dry run, under the name that the fleet knows its robot by.</summary>
    /// <exception cref="ArgumentException">It would be refused. The message says why.</exception>
    public AskedGoal Check(RobotGoal goal, string? frame)
    {
        var link = Find(goal.Robot);
        var (end, start) = Place(link, frame, goal.Goal.ToPose(), goal.HasStart ? goal.Start.ToPose() : null);
        return end.Fault is { } fault
            ? throw new ArgumentException($"{Wording.Quote(goal.Robot)}: {fault}")
            : new AskedGoal(link?.Name ?? goal.Robot, end.Pose, start) { Floor = end.Floor };
    }

    public void Dispose() => sharedFrames.Dispose();

    /// <summary>A fault of the start counts as the goal's.</summary>
    private (Placed Goal, Pose? Start) Place(RobotLink? link, string? frame, Pose goal, Pose? start)
    {
        var end = goalFrames.Place("goal", frame, goal, link);
        var begin = start is { } stated ? goalFrames.Place("start", frame, stated, link) : (Placed?)null;
        return (end with { Fault = end.Fault ?? begin?.Fault }, begin?.Pose);
    }

    private RobotLink? Find(string name) => links.GetValueOrDefault(RobotLink.FullName(name, transport.Names));

    private string? Join(string name, out RobotLink? link)
    {
        link = null;
        try
        {
            var key = RobotLink.NamespaceOf(name, transport.Names);
            if (!links.ContainsKey(key) && links.Count == PlannerEndpoints.MaxRobots)
                return $"{name} cannot join: the fleet has its limit of {PlannerEndpoints.MaxRobots} robots";
            if (!links.ContainsKey(key))
                links[key] = new RobotLink(transport, name, rules, sharedFrames, Observe, Receive);
            link = links[key];
            link.Removal = null;
            coordinator.Join(link.Name);
            return null;
        }
        catch (Exception fault) when (fault is InputException or TransportException)
        {
            return $"{Wording.Quote(name)} cannot be a robot's namespace: {fault.Message}";
        }
    }

    private void Receive(FleetGoal message) => Tell(Goals, [.. message.Goals.Select(goal =>
        Join(goal.Robot, out var link) ?? SetGoal(link!, message.Header.Frame(), goal.Goal.ToPose(), goal.HasStart ? goal.Start.ToPose() : null))]);

    private void Receive(RobotLink link, PoseStamped goal)
    {
        if (link.Removal is null)
            Tell(Goals, [SetGoal(link, goal.Header.Frame(), goal.Pose.ToPose(), stated: null)]);
    }

    private void Receive(VehicleReport report)
    {
        if (Find(report.Robot) is not { } link)
        {
            rules.Log.Warn("vehicle_reports", $"no robot of the fleet is named {Wording.Quote(report.Robot)}");
            return;
        }
        var word = report.ToWord();

        // A bridge repeats the last word of a vehicle that has gone.
        if (link.Removal is { } removal && (word.Pose is null || (word.Fault is not null && word.Pose == removal.LastPose)))
            return;
        link.Removal = null;
        link.IsBridged = true;
        link.ReportsPose = true;
        status.Remark(link.Name, word.Pose is null ? word.Fault : report.Remark is "" ? null : Wording.Printable(report.Remark));
        if (word.Pose is not { } pose)
            return;
        link.NamedFloor = report.Floor.NullIfEmpty();
        // After a ride only the name of the floor proves that the vehicle has its map.
        var hasRidden = coordinator.Robots.GetValueOrDefault(link.Name)?.Arrival is not null;
        lateness.Check();
        coordinator.Observe(link.Name, pose, word, hasRidden ? report.Floor : link.NamedFloor);
    }

    private void Observe(RobotLink link)
    {
        if (link.IsBridged)
            return;
        if (fleet.Site.Floors.Count > 1)
        {
            ObserveInBuilding(link);
            return;
        }
        var seen = TakePose(link, MapFrame ?? "map");
        if (seen is not null)
            coordinator.Observe(link.Name, seen.Pose);
    }

    private Sighting? TakePose(RobotLink link, string frame)
    {
        lateness.Check();
        var seen = link.Poses.Take(frame);
        status.Remark(link.Name, link.Poses.Latest is null ? link.PoseAdvice : link.Poses.Fault);
        if (seen is null)
            return null;
        link.ReportsPose = true;
        link.Removal = null;
        return seen;
    }

    private void ObserveInBuilding(RobotLink link)
    {
        link.FloorWord ??= new FloorWord(transport, rules, link.Name);
        var word = link.FloorWord;
        if (Frames is not { } frames)
            return;
        var robot = coordinator.Robots.GetValueOrDefault(link.Name);
        var byFrame = link.Poses.Frames().Select(frames.FloorOf).FirstOrDefault(floor => floor is not null);
        var named = byFrame ?? word.Floor;
        if (named is not null && fleet.Site.FindFloor(named) is null)
        {
            status.Remark(link.Name, $"it names its floor, but {fleet.Site.NoSuchFloor(named)}");
            return;
        }
        var seen = TakePose(link, frames.Of(named ?? robot?.Floor));
        if (seen is null || (byFrame is null && word.Outdates(seen)))
            return;
        link.NamedFloor = named;

        // Cabins often have the same pose on every map, and TF may be older than the topic. So after a ride neither
        // proves the new map alone: the topic must name the floor, and the coordinator then checks the pose.
        if (byFrame is null && robot is { Arrival: not null })
            named = named == robot.Floor ? null : "";
        coordinator.Observe(link.Name, seen.Pose, floor: named);
        link.SendOtherForms(HasMapOf);
    }

    private bool HasMapOf(RobotLink link, string floor)
    {
        if (Frames is not { AreSeveral: true })
            return true;
        var known = link.NamedFloor ?? fleet.Site.FloorOf(link.Name);
        return coordinator.Robots[link.Name].Arrival is null && floor == known;
    }

    private string? SetGoal(RobotLink link, string? frame, Pose asked, Pose? stated, bool isAnswered = false)
    {
        var ((goal, floor, fault), start) = Place(link, frame, asked, stated);
        var robot = coordinator.Robots[link.Name];
        if (start is not null && !link.ReportsPose && Frames is not null && (floor ?? robot.Floor) != robot.Floor)
            fault ??= $"its start is on the floor {Wording.Quote(floor!)}, and the robot is not known to be there";

        // Any other robot takes a goal that the walls forbid, and reports it as rejected.
        if (robot.Goal?.Errand is not null)
            fault ??= coordinator.ObstacleTo(link.Name, goal, floor);
        if (isAnswered)
            fault ??= fleet.StoreGoal(link.Name, goal, floor);
        if (fault is not null)
            return $"{link.Name}: goal refused: {fault}";

        var isPlace = fleet.Site.FindPlace(frame ?? "") is not null;
        var isSettled = floor is not null || Frames is { AreSeveral: true } || isPlace;
        link.GoalFrame = isSettled ? null : MapFrame ?? frame;
        link.StatedStart = start;

        // Tools such as `ros2 topic pub` repeat a message, which must not make the fleet plan again each time.
        if (start is { } first && !link.ReportsPose && first != coordinator.ReportOf(link.Name).Pose)
            coordinator.Place(link.Name, first);
        coordinator.SetGoal(link.Name, goal, floor: floor);
        return null;
    }

    private void Tell(string subject, List<string?> faults)
    {
        faults.RemoveAll(fault => fault is null);
        if (faults.Count == 0)
            status.Clear(subject);
        else
            status.Report(subject, string.Join("; ", faults.Take(FaultsShown)) + (faults.Count > FaultsShown ? $"; and {faults.Count - FaultsShown} more" : ""));
    }
}
