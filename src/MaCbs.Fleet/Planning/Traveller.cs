namespace MaCbs.Fleet.Planning;

/// <summary>How the search for one robot treats another's route.</summary>
internal enum Stance
{
    /// <summary>Its moves stand, but it can be asked to move on from the end of its route.</summary>
    Movable,

    /// <summary>Only its released part stands.</summary>
    Loose,

    /// <summary>All of it stands.</summary>
    Firm,
}

/// <summary>The planner's knowledge of one robot.</summary>
internal sealed class Traveller : Booking
{
    public Traveller(string name, Lanes lanes)
        : base(name)
    {
        Lanes = lanes;
        Model = lanes.Model;
    }

    public Lanes Lanes { get; }

    public Terrain Terrain => Lanes.Terrain;

    /// <summary>The floor that it will take at its place.</summary>
    public Space PlaceSpace { get; private set; }

    public RobotCondition Condition { get; set; }

    public Stance Stance { get; set; }

    /// <summary>The robot that has the place that this one wishes for, or null if it has the place itself.</summary>
    public Traveller? Behind { get; set; }

    /// <summary>How many robots get the place before it.</summary>
    public int QueueRank { get; set; }

    /// <summary>Since when it has had its turn at the place.</summary>
    public double? TurnSince { get; set; }

    /// <summary>Until when it lets the others go first, having made nothing of its turn.</summary>
    public double ForfeitsUntil { get; set; } = double.NegativeInfinity;

    public Refusal? Refusal { get; set; }

    /// <summary>When it is next worth planning for, if its wish is still not served.</summary>
    public double RetryAt { get; set; }

    /// <summary>The attempts in a row that have not served its wish.</summary>
    public int Failures { get; set; }

    /// <summary>How often the search for its present wish has met each other robot.</summary>
    public Dictionary<Traveller, int> Conflicts { get; } = [];

    /// <summary>How often others have been moved so that it could return to its place, since the fleet last got a goal.</summary>
    public int ForcedReturns { get; set; }

    public long NewestGoalSeen { get; set; }

    public double ImprovedAt { get; set; }

    /// <summary>When it was forecast to be done, after the last attempt to improve its route.</summary>
    public double ImprovedTo { get; set; }

    /// <summary>The attempts in a row that have not improved its route.</summary>
    public int IdleImprovements { get; set; }

    public Wish Wish => Condition.Wish;

    public Pose Place => Wish.Place ?? throw new InvalidOperationException($"{Name} wishes for no place");

    /// <summary>Whether any place to rest will do for it.</summary>
    public bool IsAimless => Wish.Place is null || Refusal is { Hindrance: Hindrance.Rejected };

    public bool HasGoal => !IsAimless && !Condition.WasReached;

    public bool IsQueueing => Behind is not null;

    public bool StaysBriefly => Condition.Stay <= RobotCondition.LongestShortStay;

    public double PlannedStay => Condition.PlannedStay;

    /// <summary>Whether its route takes it to its place, or it stands there.</summary>
    public bool IsServed => IsServedBy(Route);

    /// <summary>The seconds that it is worth to leave it at the end of its route.</summary>
    public double PushPrice => !IsServed || Route.HasTail ? 3 : TailPrice;

    /// <summary>The seconds that it is worth to let it stay at its place.</summary>
    public double TailPrice => StaysBriefly ? 1.5 : Condition.WasReached ? 30 : 12;

    /// <summary>Whether it gets another route from its fork if the end of this one is needed, and not just a longer one.</summary>
    public bool IsReroutedWhenPushed => !IsServed || IsQueueing;

    /// <summary>Forgets what it knew of the wish before.</summary>
    public void BeginWish(Refusal? refusal)
    {
        Refusal = refusal;
        PlaceSpace = Wish.Place is { } place ? Terrain.Standing(place) : default;
        TurnSince = null;
        ForfeitsUntil = double.NegativeInfinity;
        ForgetFailures();
    }

    public void ForgetFailures()
    {
        RetryAt = double.NegativeInfinity;
        Failures = 0;
        Conflicts.Clear();
    }

    public bool IsServedBy(TimedRoute route) => route.Wish == Wish && route.PlaceIndex >= Fork;

    /// <summary>When it will stand at its place, by a route that leads there.</summary>
    public double PlaceTime(TimedRoute route)
    {
        var stop = route[route.PlaceIndex!.Value];
        return stop.Arrival + Model.Settle(stop.Heading, Place);
    }
}
