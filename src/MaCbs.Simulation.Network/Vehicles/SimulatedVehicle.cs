using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>When a simulated vehicle says where it is.</summary>
internal enum Reporting
{
    /// <summary>In each state, and in between on <c>visualization</c>.</summary>
    Always,

    AtNodes,

    /// <summary>Only by <c>lastNodeId</c>.</summary>
    Never,
}

/// <summary>A vehicle by the letter of the standard: it takes an order only where the rules for acceptance say so, and does what it is told.</summary>
/// <remarks>With a profile, it departs from that as the profile's software was seen to.</remarks>
internal sealed class SimulatedVehicle
{
    /// <summary>The error of a line-guided vehicle for an order that is not of its layout.</summary>
    public const string NoRoute = "noRouteError";

    private const double SecondsOfAction = 2;
    private const double MetresToLocalize = 0.3;
    private const double SecondsBetweenGreetings = 15;

    private readonly VehicleVoice voice;
    private readonly Dialect dialect;
    private readonly bool isSteered;
    private readonly Queue<SentAction> work = [];
    private GuidedTrack? track;
    private Pose? carriedTo;
    private double workLeft = SecondsOfAction;
    private double stallLeft;
    private double sinceState;
    private double sincePose;
    private double sinceGreeting;
    private (string Id, long Sequence) lastSentNode;
    private Pose poseAtNode;
    private bool isAsked = true;
    private bool isCancelled;
    private bool hasNews = true;

    /// <param name="publish">Takes a whole topic, its payload, and whether that is to be retained.</param>
    public SimulatedVehicle(VehicleSettings settings, RobotType type, Pose start, TimeProvider clock, Action<string, byte[], bool> publish)
    {
        dialect = new Dialect(settings.Version);
        Stack = settings.Profile;
        voice = new VehicleVoice(this, settings, type, clock, publish);
        Instants = new InstantDesk(this, voice);
        Motion = new VehicleMotion(start, type);
        isSteered = type.IsSteered;
        track = TrackOf(type);
        LastNode = ((track is null ? NodeIds.Of(start) : track.NodeAt(start.Position)) ?? "", 0);
    }

    /// <summary>Raised when it has told of a node that it passed.</summary>
    public event Action? PassedNode;

    /// <summary>Raised when an update has lengthened a base that it was still driving.</summary>
    public event Action? BaseGrew;

    public VehicleProfile Stack { get; }

    /// <summary>Why its software has crashed or hangs, and takes no more messages. Null while it works.</summary>
    public string? Breakdown { get; set; }

    public InstantDesk Instants { get; }

    public VehicleMotion Motion { get; }

    /// <summary>The one that it is really on, in a building of several. Otherwise null.</summary>
    public VehicleFloor? Floor
    {
        get;
        set
        {
            field = value;
            Map ??= value;
        }
    }

    /// <summary>The floor whose map it has, and <see cref="Motion"/> is on. A lift does not change that.</summary>
    public VehicleFloor? Map { get; private set; }

    /// <summary>Where it really is, on <see cref="Floor"/>.</summary>
    public Pose Pose => carriedTo ?? Motion.Pose;

    public bool HasOrder => Ahead is not [] || work.Count > 0;

    /// <summary>The nodes of a cancelled order, which Isaac's client goes on listing.</summary>
    public List<Target> Leftovers { get; } = [];

    public Reporting Reporting { get; init; }

    /// <summary>On <c>visualization</c>.</summary>
    public double SecondsBetweenPoses { get; set; } = 0.1;

    /// <summary>Whether it drives trajectories, and its factsheet says so. If not, it rejects them.</summary>
    public bool TakesTrajectories { get; init; }

    public (string Id, long UpdateId) Order { get; private set; } = ("", 0);

    public (string Id, long Sequence) LastNode { get; private set; }

    public List<Target> Ahead { get; } = [];

    /// <summary>The status of each action of its order, by id.</summary>
    public Dictionary<string, string> Actions { get; } = [];

    /// <summary>The types of all the actions of nodes and edges that it has ever finished.</summary>
    public List<string> Done { get; } = [];

    public List<VehicleError> Errors { get; } = [];

    public bool IsDriving { get; private set; }

    public bool IsPaused { get; set => field = Changed(value); }

    public bool IsCharging { get; set; }

    public double Charge { get; set; } = 1;

    public bool IsStopped { get; set => field = Changed(value); }

    public string OperatingMode { get; private set; } = "AUTOMATIC";

    /// <summary>The type of action at which it fails, or null.</summary>
    public string? Inability { get; set; }

    public void Greet() => voice.Greet();

    public byte[] Farewell() => voice.Farewell();

    public void Stall(double seconds) => stallLeft = Math.Max(stallLeft, seconds);

    public void Report(VehicleError error) => Errors.Add(Changed(error));

    /// <summary>Takes it to the floor that the lift in which it stands has reached.</summary>
    public void Ride(Lift lift, VehicleFloor reached)
    {
        var pose = lift.Carry(Pose, Floor!.Name, reached.Name);
        Floor = reached;
        carriedTo = reached.Name == Map!.Name ? null : pose;
    }

    /// <summary>Changes its map, as for <c>initPosition</c>. It must really be on that map, near that pose.</summary>
    public void Localize(string mapId, Pose pose, string lastNodeId)
    {
        if (mapId != Floor?.MapId || pose.Position.DistanceTo(Pose.Position) > MetresToLocalize)
        {
            Breakdown = $"it was put at {pose} on the map '{mapId}', where it is not";
            return;
        }
        Motion.Pose = Pose;
        poseAtNode = Pose;
        carriedTo = null;
        Map = Floor;
        track = TrackOf(Floor.Type);
        LastNode = Changed((lastNodeId, 0));
    }

    /// <summary>Any mode but the automatic one clears the order.</summary>
    public void Switch(string mode)
    {
        OperatingMode = Changed(mode);
        if (mode != "AUTOMATIC")
            ClearOrder();
    }

    /// <param name="topic">Its last level.</param>
    public void Receive(string topic, byte[] payload)
    {
        var body = JsonNode.Parse(payload)!.AsObject();
        Breakdown ??= StackRules.Harm(Stack, body);
        if (Breakdown is not null || StackRules.IsIgnored(Stack, body))
            return;
        Field.Read(payload, dialect, message =>
        {
            if (topic == "order")
                TakeOrder(message, body);
            else
                Changed(message)[Stack == VehicleProfile.Isaac
                    ? "instantActions"
                    : "actions"].Items.ForEach(Instants.Take);
            return topic;
        });
    }

    /// <summary>Makes it send a fresh state, even if it tells no events.</summary>
    public void Answer() => isAsked = true;

    // One that cannot tell its position stops only on a node.
    public void ClearOrder()
    {
        var isUnderway = IsDriving || (track is not null && Motion.Pose != poseAtNode);
        var isBetweenNodes = isUnderway && Ahead is [{ IsReleased: true }, ..] && OperatingMode == "AUTOMATIC";
        var kept = Reporting == Reporting.Never && isBetweenNodes ? 1 : 0;
        if (Stack == VehicleProfile.Isaac)
            Leftovers.AddRange(Ahead);
        Ahead.RemoveRange(kept, Ahead.Count - kept);
        if (Ahead is [var next])
            Ahead[0] = next with { Actions = [], EdgeActions = [] };
        work.Clear();
        isCancelled = true;
        foreach (var id in Actions.Keys.Where(id => Actions[id] != "FINISHED").ToList())
            Actions[id] = "FAILED";
    }

    public void Step(double seconds)
    {
        stallLeft -= seconds;
        sinceState += seconds;
        sincePose += seconds;
        sinceGreeting += seconds;
        var isFree = !IsPaused && !IsStopped && stallLeft <= 0 && !Errors.Exists(error => error.Level == "FATAL");
        var mayDrive = isFree && !IsCharging && work.Count == 0 && Ahead is [{ IsReleased: true }, ..];
        IsDriving = mayDrive == IsDriving ? IsDriving : Changed(mayDrive);
        foreach (var action in mayDrive ? Ahead[0].EdgeActions : [])
            Actions[action.Id] = "RUNNING";
        var hasPassed = mayDrive && Motion.Drive(Ahead, seconds);
        if (hasPassed)
            Pass();
        if (mayDrive && carriedTo is not null)
            Breakdown ??= "it drove on the map of another floor";
        if (Motion.HasSpun)
            Breakdown ??= "it is steered, and was told to turn on the spot";
        if (!mayDrive)
            Motion.Stop();
        if (isFree && work.Count > 0)
            Work(seconds);
        Speak(isAtNode: hasPassed || !IsDriving);
        if (hasPassed)
            PassedNode?.Invoke();
    }

    private static Target TargetOf(Field node, Field? edge, Dialect dialect)
    {
        var position = node["nodePosition"];
        var deviation = position["allowedDeviationXY"];
        var orientation = edge?["orientation"].OptionalNumber ?? 0;
        return new Target(
            node["nodeId"].Text,
            node["sequenceId"].Whole,
            node["released"].Flag,
            new Point(position["x"].Number, position["y"].Number),
            position["theta"].OptionalNumber,
            edge?["maxSpeed"].OptionalNumber ?? double.PositiveInfinity,
            IsReversing: Math.Abs(orientation) > Math.PI / 2)
        {
            EdgeId = edge?["edgeId"].Text ?? "",
            Actions = node["actions"].Items.ConvertAll(ActionOf),
            EdgeActions = edge?["actions"].Items.ConvertAll(ActionOf) ?? [],
            Trajectory = edge?["trajectory"] is { IsThere: true } trajectory ? Trajectory.Read(trajectory) : null,
            Deviation = (dialect.Is3 ? deviation["a"] : deviation).OptionalNumber ?? 0,
        };
    }

    private static GuidedTrack? TrackOf(RobotType type) =>
        type is { IsLineGuided: true, Layout: { } layout } ? new GuidedTrack(layout, type) : null;

    private static SentAction ActionOf(Field action) =>
        new(action["actionId"].Text, action["actionType"].Text, action["blockingType"].Text != "NONE");

    // A steered vehicle cannot face a node and drive at it, so it keeps to the line between two.
    private static Target OnLine(Target before, Target node) =>
        node with { Trajectory = node.Trajectory ?? Trajectory.Line(before.Position, node.Position) };

    private static Target AsIsaacDrives(Target node) =>
        node with
        {
            IsReleased =
            true,
            Heading = node.Heading ?? 0,
            Speed = double.PositiveInfinity,
            IsReversing = false
        };

    private T Changed<T>(T value)
    {
        hasNews = true;
        return value;
    }

    private void Speak(bool isAtNode)
    {
        var isInOrbit = Stack == VehicleProfile.InOrbit;
        var isPoseDue = sincePose >= (isInOrbit ? 1 : SecondsBetweenPoses);
        if (!isInOrbit || isPoseDue || isAsked)
            voice.Look();
        if (isAsked || (hasNews && !isInOrbit) || sinceState >= StackRules.SecondsBetweenStates(Stack))
        {
            var isPlaced = Reporting == Reporting.Always || (Reporting == Reporting.AtNodes && isAtNode);
            voice.TellState(withPosition: isPlaced || isInOrbit || Stack == VehicleProfile.Isaac);
            Instants.NoteState();
            (hasNews, isAsked, sinceState) = (false, false, 0);
        }
        if (isPoseDue && (isInOrbit || (Reporting == Reporting.Always && Stack != VehicleProfile.Isaac)))
        {
            voice.TellPosition();
            sincePose = 0;
        }
        if (isInOrbit && sinceGreeting >= SecondsBetweenGreetings)
        {
            voice.Greet();
            sinceGreeting = 0;
        }
    }

    private void TakeOrder(Field message, JsonObject body)
    {
        var order = (Id: message["orderId"].Text, UpdateId: message["orderUpdateId"].Whole);
        var edges = message["edges"].Items;
        List<Target> nodes = [.. message["nodes"].Items.Select((node, index) =>
            TargetOf(node, index == 0 ? null : edges[index - 1], dialect))];
        var isIsaac = Stack == VehicleProfile.Isaac;
        if (isIsaac ? order.Id == Order.Id && (HasOrder || IsPaused) : order == Order)
            return;
        var isUnsupported = !TakesTrajectories && nodes.Exists(node => node.Trajectory is not null);
        var stray = track?.Objection(nodes, body, order.Id == Order.Id ? null : Motion.Pose.Position);
        var objection = isUnsupported ? "UNSUPPORTED_PARAMETER" : Objection(order, nodes[0]);
        objection ??= stray is null ? null : NoRoute;
        var maps = message["nodes"].Items.Select(node => node["nodePosition"]["mapId"].Text);
        if (Map is not null && maps.Any(map => map != Map.MapId))
            objection ??= "UNKNOWN_MAP_ID";
        if (objection is not null)
        {
            Errors.RemoveAll(error => error.Type == objection && Stack != VehicleProfile.LibVda5050pp);
            Report(new VehicleError(
                objection, "WARNING", objection == NoRoute ? stray : null, order.Id, $"{order.UpdateId}", null));
            Answer();
            return;
        }
        var isUpdate = order.Id == Order.Id && !isIsaac;
        if (isIsaac)
            nodes = nodes.ConvertAll(AsIsaacDrives);
        if (track is not null)
            nodes = [nodes[0], .. nodes.Zip(nodes.Skip(1), track.OnTrack)];
        if (isSteered)
            nodes = [nodes[0], .. nodes.Zip(nodes.Skip(1), OnLine)];
        if (!isUpdate)
            Actions.Clear();
        if (!dialect.Is3 && (!isUpdate || Stack == VehicleProfile.InOrbit))
            Instants.ClearEnded();
        Leftovers.Clear();
        lastSentNode = (nodes[^1].Id, nodes[^1].Sequence);
        if (isUpdate && IsDriving && nodes is [_, { IsReleased: true }, ..])
            BaseGrew?.Invoke();
        Order = Changed(isIsaac ? (order.Id, 0) : order);
        isCancelled = false;
        if (Stack != VehicleProfile.LibVda5050pp)
            Errors.RemoveAll(error => error.OrderId is not null || error.Level == "CRITICAL");
        Ahead.RemoveAll(node => !node.IsReleased);
        Ahead.AddRange(nodes.Skip(isUpdate ? 1 : 0));
        foreach (var action in nodes.Skip(isUpdate ? 1 : 0).SelectMany(node => node.EdgeActions.Concat(node.Actions)))
            Actions[action.Id] = "WAITING";
        var onlyTurns = track is not null && nodes is [{ Heading: not null, Actions: [] }];
        if (!isUpdate && !onlyTurns)
            Pass();
    }

    private string? Objection((string Id, long UpdateId) order, Target first)
    {
        if (OperatingMode != "AUTOMATIC" || IsCharging)
            return "MOBILE_ROBOT_NOT_AVAILABLE";
        if (Stack == VehicleProfile.Isaac)
            return HasOrder || IsPaused ? "orderUpdateError" : null;
        if (Stack == VehicleProfile.LibVda5050pp && first.Actions.Any(action => Actions.ContainsKey(action.Id)))
            return "orderError";
        if (order.Id != Order.Id)
        {
            var isTrusted = Stack is VehicleProfile.LibVda5050pp or VehicleProfile.InOrbit
                || (Reporting == Reporting.Never && first.Id == LastNode.Id);
            var reach = isTrusted ? double.PositiveInfinity : Stack == VehicleProfile.Vda5050Lib ? 0.5 : 0.05;
            reach = Math.Max(reach, first.Deviation);
            return HasOrder ? "OTHER_ORDER_ACTIVE"
                : order.UpdateId != 0 ? "VALIDATION_FAILURE"
                : first.Position.DistanceTo(Motion.Pose.Position) > reach ? "START_NODE_OUT_OF_RANGE"
                : null;
        }
        if (first.Actions is not [] && Stack != VehicleProfile.Standard)
            Breakdown = "an update began at a node with actions";
        var decisionPoint = Ahead.FindLast(node => node.IsReleased) is { } last ? (last.Id, last.Sequence) : LastNode;
        return order.UpdateId < Order.UpdateId ? "OUTDATED_ORDER_UPDATE"
            : isCancelled ? "ORDER_UPDATE_FOLLOWING_CANCEL"
            : (first.Id, first.Sequence) != (Stack == VehicleProfile.InOrbit ? lastSentNode : decisionPoint)
                ? "VALIDATION_FAILURE"
            : null;
    }

    private void Pass()
    {
        poseAtNode = Motion.Pose;
        LastNode = Changed((Ahead[0].Id, Ahead[0].Sequence));
        foreach (var action in Ahead[0].EdgeActions.Concat(Ahead[0].Actions.Where(action => !action.Blocks)))
        {
            Actions[action.Id] = "FINISHED";
            Done.Add(action.Type);
        }
        foreach (var action in Ahead[0].Actions.Where(action => action.Blocks))
            work.Enqueue(action);
        Ahead.RemoveAt(0);
        IsDriving &= Ahead is [{ IsReleased: true }, ..];
        workLeft = SecondsOfAction;
    }

    private void Work(double seconds)
    {
        var (id, type, _) = work.Peek();
        workLeft -= seconds;
        var status = workLeft > 0 ? "RUNNING" : type == Inability ? "FAILED" : "FINISHED";
        Actions[id] = status == Actions[id] ? status : Changed(status);
        if (status == "RUNNING")
            return;
        if (status == "FINISHED")
            Done.Add(type);
        work.Dequeue();
        workLeft = SecondsOfAction;
    }
}
