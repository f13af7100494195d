using System.Diagnostics.CodeAnalysis;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Vda5050.Guidance;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Stands in for one vehicle towards the planner. It has no thread: its owner feeds it, and calls <see cref="Step"/>.</summary>
/// <remarks>
/// A base is never changed, so one that the planner takes back is cancelled.
/// Whatever cannot be updated, such as the order of an earlier bridge or
/// one that was rejected, is driven out, its horizon is cancelled, and a new order begins where the vehicle then stands.
/// </remarks>
internal sealed class VehicleDriver
{
    private const double SecondsToStray = 0.3;
    private const double SecondsToTryAgain = 5;
    private const double SecondsToRenewHorizon = 1;
    private const double LongestEdgeSeconds = 30;

    private readonly Abilities abilities;
    private readonly Sender sender;
    private readonly OrderLedger ledger;
    private readonly Housekeeping housekeeping;
    private readonly PauseSwitch pauseSwitch;
    private readonly StatePoll poll;
    private readonly Complaints complaints;
    private readonly MapChange mapChange;
    private readonly PlanTracker tracker = new();
    private readonly string name;
    private readonly FleetOptions options;
    private Site site;
    private string floor;
    private RobotType siteType;
    private OrderMaker maker;
    private double? begunAt;
    private double preparedAt = double.NegativeInfinity;
    private ActionState? requiredAction;
    private StopWork? work;
    private bool mustCancel;
    private bool awaitsCharger;
    private string? obstacle;
    private double steppedAt;
    private double onRouteAt;
    private double activeAt = double.NegativeInfinity;

    // The plan for which it was made to brake. Its end may lie too near the hazard, and the planner soon sends another.
    private RobotOrder? brakingPlan;

    /// <param name="robot">One of the site's, with a <c>vda5050</c> entry.</param>
    /// <param name="publish">Takes a whole topic and its payload.</param>
    public VehicleDriver(SiteRobot robot, Site site, FleetOptions options, TimeProvider clock, Action<string, byte[]> publish)
    {
        abilities = new Abilities(robot.Vehicle!);
        sender = new Sender(abilities, clock, publish);
        ledger = new OrderLedger(abilities, sender);
        Watch = new VehicleWatch(abilities, site);
        housekeeping = new Housekeeping(abilities, sender);
        pauseSwitch = new PauseSwitch(abilities, sender);
        poll = new StatePoll(abilities, sender, Watch);
        complaints = new Complaints(abilities, sender, ledger);
        mapChange = new MapChange(abilities, sender, Watch);
        name = robot.Name;
        this.options = options;
        Use(site);
    }

    public VehicleWatch Watch { get; }

    public Assignment Assignment { get; set; } = Assignment.None;

    /// <summary>The answer on the actions that the assignment asks for, once there is one.</summary>
    public Outcome? Outcome => Assignment.Actions is not [] && work?.Outcome?.GoalId == Assignment.GoalId ? work.Outcome : null;

    /// <summary>Something that users should know, and that is no reason to hold it.</summary>
    public string? Remark { get; private set; }

    /// <summary>The floor whose map its pose is on, or null where nothing tells.</summary>
    public string? Floor => Watch.Floor ?? mapChange.Reached;

    // A plan's type does not tell of a layout.
    private RobotType Type =>
        tracker.Plan?.Type is { } planned ? planned with { IsLineGuided = siteType.IsLineGuided } : siteType;

    private bool MayMove => Watch.State is not { MayMove: false } || ledger.IsInDoubt(Watch.HeardAt);

    /// <summary>Whether it has stopped, but may stand further on than its last position says.</summary>
    private bool IsPoseStale => abilities.Quirks.SecondsOfLag > 0
        && Watch.PlacedAt < activeAt + abilities.Quirks.SecondsOfLag
        && !(Watch.Pose is { } pose && ledger.Order?.DecisionPoint is { } end
            && end.Pose.Position.DistanceTo(pose.Position) <= end.Deviation);

    /// <summary>Takes a site that has the vehicle, for its places, floors and layouts.</summary>
    [MemberNotNull(nameof(site), nameof(floor), nameof(siteType), nameof(maker))]
    public void Use(Site next)
    {
        site = next;
        Watch.Site = site;
        Watch.Maps = new VehicleMaps(site, name, abilities.Settings);
        UseFloor(LikelyFloor());
    }

    public void Receive(RobotOrder plan)
    {
        tracker.Receive(plan);
        mapChange.Follow(tracker.Latest!);
    }

    /// <summary>Sends what is due, and returns what the planner is to know.</summary>
    public VehicleWord Step(double now)
    {
        awaitsCharger = false;
        mapChange.Review(now);
        if (LikelyFloor() != floor)
            UseFloor(LikelyFloor());
        Watch.Relocate(now);
        requiredAction = SituationAt(now) is { } situation ? maker.RequiredAction(situation) : null;
        var standing = Locate(now);
        var fault = Watch.Fault(now) ?? (housekeeping.IsAcquainted(now) ? abilities.Misfit(Type) : null);
        sender.BeginStep(Watch.State);
        activeAt = MayMove ? now : activeAt;
        Remark = null;
        if (Watch.State is { } state)
            fault = Steer(state, standing, fault, now);
        poll.Step(now, isInDoubt: MayMove);
        var isBusy = awaitsCharger || requiredAction is { IsRunning: true }
            || (Watch.State is { IsDriving: true } && now - Watch.MovedAt < LongestEdgeSeconds);
        var isCommitted = MayMove || IsPoseStale || Watch.IsAtUnknownNode;
        return new VehicleWord(Watch.Pose, isBusy, isCommitted, fault ?? obstacle ?? ledger.Refusal);
    }

    /// <summary>The floor whose layout places the vehicle, and whose map its orders name.</summary>
    private string LikelyFloor()
    {
        var unknownNode = Watch.IsAtUnknownNode ? Watch.State?.LastNodeId : null;
        var byNode = unknownNode is null ? null : Watch.Maps.FloorOfNode(unknownNode);
        var named = byNode ?? Watch.Floor ?? tracker.Latest?.Floor ?? site.FloorOf(name);
        return site.FindFloor(named ?? "") ?? (site.Floors is [var first, ..] ? first.Name : "");
    }

    [MemberNotNull(nameof(floor), nameof(siteType), nameof(maker))]
    private void UseFloor(string next)
    {
        floor = next;
        var there = site.Floors.FirstOrDefault(each => each.Name == next) is { } named ? site.On(named) : site;
        siteType = there.TypeOf(name, options);
        var guideway = Watch.Maps.GuidewayOn(next);
        maker = guideway is null
            ? new FreeOrderMaker(abilities, sender, tracker)
            : new GuidedOrderMaker(guideway, abilities, sender, tracker);
        abilities.MapIdOf = node => Watch.Maps.IdOf(next, node);
        Watch.Locator = guideway is null ? null : new NodeLocator(guideway, siteType, there, ledger, tracker);
    }

    /// <returns>Why it must be held: <paramref name="fault"/>, or else what its state shows.</returns>
    private string? Steer(VehicleState state, Standing? standing, string? fault, double now)
    {
        housekeeping.KeepInformed(state, Type, now);
        Review(state, now);
        var isWorking = work is { IsRunning: true } || requiredAction is { IsRunning: true };
        var pauseReason = pauseSwitch.Follow(Assignment.IsPaused, !mustCancel && (MayMove || isWorking), state, now);
        fault ??= pauseReason;
        if (pauseSwitch.HasFailed && !isWorking && ledger.Order?.Nodes[0].Actions is not [_, ..])
            Abort();
        var mayGo = fault is null && !state.IsPaused && !Assignment.IsPaused;
        if (mustCancel)
            Cancel(state, now);
        else if (mapChange.IsOffMap && housekeeping.IsAcquainted(now))
            Remark = mapChange.Ask(Type.Tolerance, now);
        else if (mayGo && housekeeping.IsAcquainted(now))
            Drive(state, standing, now);
        var awaitsOrder = mayGo && !isWorking && !awaitsCharger
            && (standing == Standing.Underway || work?.Due is [_, ..]);
        var endless = complaints.EndlessAction(state, awaitsOrder, now);
        fault ??= state.ErrorOfLevel("CRITICAL") is { } critical
            ? $"it reports a critical error: {critical.Words}"
            : endless;
        var own = awaitsCharger ? "waiting for it to stop charging" : Remark ?? RemarkOnRequiredAction();
        var theirs = complaints.Remark(state, fault ?? ledger.Refusal);
        Remark = own is null || theirs is null ? own ?? theirs : $"{own}; {theirs}";
        return fault;
    }

    private string? RemarkOnRequiredAction() => requiredAction switch
    {
        null => null,
        { IsRunning: true } => $"it is doing {Wording.Quote(requiredAction.Type!)}, which its layout requires here",
        _ => $"{Wording.Quote(requiredAction.Type!)}, which its layout requires before it goes on, has failed: "
            + Wording.Quote(requiredAction.Result ?? "no cause given"),
    };

    private Situation? SituationAt(double now) =>
        Watch is { State: { } state, Pose: { } pose } ? new Situation(state, pose, Type, now - activeAt) : null;

    /// <summary>Null while there is no plan, or no pose on its map.</summary>
    private Standing? Locate(double now)
    {
        Standing? standing = tracker.Plan is not null && !mapChange.IsOffMap && Watch.Pose is { } pose
            ? tracker.See(pose, Type.Tolerance, now - steppedAt)
            : null;
        steppedAt = now;
        onRouteAt = standing == Standing.Astray ? onRouteAt : now;
        return standing;
    }

    /// <summary>Sees what has become of the order and of the stop's actions, and whether the vehicle must be stopped.</summary>
    private void Review(VehicleState state, double now)
    {
        var hadActions = ledger.Order?.Nodes[0].Actions is [_, ..];
        if (ledger.Compare(state) is { } rejection)
        {
            if (hadActions)
                work?.Fail(Assignment, rejection.Words);
            else if (!ledger.WasLastATurn)
                ledger.Refusal = $"it rejected its order: {rejection.Words}";
        }
        var isWorkOver = work is not null && !work.IsOf(Assignment);
        var isStuck = state.ErrorOfLevel("CRITICAL") is not null && state.NodesLeft > 0 && now - sender.OrderedAt > SecondsToTryAgain;
        if (!mapChange.IsOffMap)
            GuardBase(state, now);
        else if (state.NodesLeft > 0 || ledger.Order is not null)
            Abort();
        if (now - onRouteAt > SecondsToStray || isStuck || state.IsHalted
            || (isWorkOver && (work!.IsRunning || (hadActions && ledger.IsPending))))
            Abort();
        mustCancel &= !state.IsIdle || ledger.IsInDoubt(Watch.HeardAt);
        work = isWorkOver ? null : work;
        work ??= Assignment.Actions is [] ? null : new StopWork(abilities, Assignment);
        work?.Follow(Assignment, state);
    }

    private void GuardBase(VehicleState state, double now)
    {
        if (Watch.Pose is not { } pose || tracker.Plan is not { } plan)
            return;
        var hasBase = ledger.IsPending || state.BaseEndId is not null;
        if (hasBase && maker.IsTakenBack(ledger.Order, plan, SituationAt(now)!))
        {
            brakingPlan = mustCancel ? brakingPlan : plan;
            Abort();
        }
        if (ledger.Order is not { } order)
            return;
        var isAstray = now - onRouteAt > SecondsToStray;
        var hasPassedNode = ledger.Taken is { } taken && BaseCheck.HasPassedHorizonNode(taken, state);
        if (hasPassedNode || (isAstray && BaseCheck.IsOnHorizon(order, pose, Type)))
        {
            abilities.DrivesHorizon = true;
            Abort();
        }
    }

    private void Cancel(VehicleState state, double now)
    {
        // A cancel ends a person's pause on some vehicles, and never ends on others.
        if (pauseSwitch.IsPausedByOthers)
            return;
        var showsOrder = state.NodesLeft > 0 || state.IsHalted || state.Actions.Any(action => action.IsInTheWay);
        if (!showsOrder && !ledger.IsInDoubt(Watch.HeardAt))
            return;
        var halt = abilities.Quirks.CancelsOnlyWhenHalted
            ? Halt.NextStep(state, showsOrder ? state.OrderId : sender.OrderId)
            : null;
        sender.Ask(halt?.Type ?? "cancelOrder", now, id: halt?.Id);
    }

    private void Abort()
    {
        ledger.Forget();
        mustCancel = true;
    }

    private void Drive(VehicleState state, Standing? standing, double now)
    {
        awaitsCharger = standing == Standing.Underway && housekeeping.Unplug(state, now);
        if (standing is null or Standing.Astray)
            return;
        if (ledger.IsPending)
            ledger.Resend(now);
        else if (awaitsCharger || ledger.IsInDoubt(Watch.HeardAt) || work is { IsRunning: true } || !sender.MayOrder(now))
            return;
        else if (state.IsIdle)
            Begin(state, standing.Value, now);
        else if (ledger.Order is { Nodes: [{ Actions: [] }, ..] } order && abilities.Quirks.TakesUpdates)
            Extend(order, state, now);
        else if (!state.MayMove && state.NodesLeft > 0 && !state.Actions.Any(action => action.IsRunning))
            Abort();
    }

    private void Begin(VehicleState state, Standing standing, double now)
    {
        if (IsPoseStale || poll.AwaitsAnswer(state, now))
            return;
        var plan = tracker.Plan!;
        var actions = Assignment.Actions is [] ? [] : work!.Due;
        var mustTurn = standing == Standing.Underway && tracker.Reached == plan.Waypoints.Count - 1;
        var cannotTurn = mustTurn && (Type.IsSteered || !abilities.TakesField("theta"));
        var cause = Type.IsSteered ? "it is steered" : "it takes no theta";
        if (cannotTurn)
            Remark = $"{cause}, so it cannot be turned to its goal's heading";
        else if (mustTurn && ledger.WasLastATurn)
            Remark = "it was sent its goal's heading, and has not turned; send it there from another node";
        if (actions is [] && (standing == Standing.AtEnd || cannotTurn))
        {
            ledger.Refusal = null;
            obstacle = null;
            housekeeping.Charge(Assignment, state, now);
            return;
        }
        awaitsCharger = housekeeping.Unplug(state, now);
        var isRetry = actions is [] && begunAt is { } then && Watch.MovedAt <= then && now - then < SecondsToTryAgain;
        var hasBraked = actions is [] && ReferenceEquals(plan, brakingPlan) && now - activeAt < SecondsToTryAgain;
        if (awaitsCharger || isRetry || hasBraked)
            return;
        var situation = SituationAt(now)!;
        if (maker.Prepare(situation) is { } preparation)
        {
            Prepare(preparation, state, now);
            return;
        }
        var order = actions is [] ? maker.Begin(situation) : maker.Act(actions, situation);
        if (order is null)
        {
            obstacle = maker.Obstacle;
            return;
        }
        begunAt = actions is [] ? now : null;
        Send(order, state, now);
    }

    private void Prepare(Order order, VehicleState state, double now)
    {
        if (now - preparedAt < SecondsToTryAgain)
            return;
        preparedAt = now;
        Send(order, state, now);
    }

    private void Extend(Order order, VehicleState state, double now)
    {
        var mayRenew = now - sender.OrderedAt >= SecondsToRenewHorizon;
        if (maker.Extend(order, SituationAt(now)!, mayRenew) is not { } update)
        {
            // The planner counts a waypoint as reached a little early, and may then drop the one before it.
            ledger.Forget();
            return;
        }
        var hasOtherHorizon = !update.Horizon.Select(node => node.Pose).SequenceEqual(order.Horizon.Select(node => node.Pose));
        if (update.DecisionPoint.Sequence > order.DecisionPoint.Sequence || (mayRenew && hasOtherHorizon))
            Send(update, state, now);
    }

    private void Send(Order order, VehicleState state, double now)
    {
        var isLimited = order.Nodes.Any(node => node is { IsReleased: true, Manner.Gear: Fleet.Gear.Forward } && node.Manner.Speed < Type.Motion.MaxSpeed);
        obstacle = isLimited && !abilities.TakesField("maxSpeed") ? "its route has a speed limit, and it takes none on an edge"
            : !sender.Fits(order) ? $"its factsheet allows only {abilities.Factsheet.MostBytes} bytes in a message, too few for an order"
            : order.Nodes.Select(abilities.Misfit).FirstOrDefault(misfit => misfit is not null);
        if (obstacle is null)
            ledger.Send(order, state, now);
    }
}
