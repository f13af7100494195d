namespace MaCbs.Fleet.Jobs;

/// <summary>The robots that may do one kind of job, in teams that can reach the same places.</summary>
internal sealed class Crew
{
    private const int MostNamed = 3;

    private readonly Job sample;
    private readonly List<string> unfit;

    /// <param name="sample">One of the jobs, which all name the same robot and type.</param>
    public Crew(Job sample, List<Outlook> fleet)
    {
        this.sample = sample;
        var able = fleet.FindAll(outlook => sample.IsOpenTo(outlook.Robot.Name, outlook.Robot.Terrain.Type));
        unfit = [.. able.Select(outlook => outlook.Robot.Unfitness).OfType<string>()];
        var teams = able.Where(outlook => outlook.Robot.Unfitness is null)
            .GroupBy(outlook => (outlook.Origin, outlook.Robot.Barred.Count == 0 ? null : outlook.Robot.Name));
        Teams = [.. teams.Select(team => new Team([.. team]))];
    }

    public List<Team> Teams { get; }

    /// <summary>Why none of them does a job.</summary>
    /// <param name="obstacle">What keeps the teams from it, or null if there are none.</param>
    /// <param name="obstacleOf">Finds the barrier that some words name.</param>
    public Obstacle Explain(string? obstacle, Func<string, Obstacle> obstacleOf)
    {
        if (Teams is [] && unfit is [])
        {
            return new Obstacle(sample.Robot is null
                ? "no robot that may do it has sent a pose"
                : $"{sample.Robot} is not in the fleet, or has sent no pose");
        }
        List<string?> causes = [obstacle, .. unfit.Take(MostNamed)];
        if (unfit.Count > MostNamed)
            causes.Add($"{unfit.Count - MostNamed} more take no jobs");
        return obstacleOf($"no robot can do it: {string.Join("; ", causes.OfType<string>())}") with { BarsAllRobots = true };
    }
}

/// <summary>Robots of one type that can reach the same places.</summary>
internal sealed class Team(List<Outlook> members)
{
    public List<Outlook> Members => members;

    /// <summary>What its best battery cannot do, none can.</summary>
    public Outlook Strongest { get; } = members.MaxBy(outlook => (outlook.MostEndurance, outlook.Endurance))!;
}
