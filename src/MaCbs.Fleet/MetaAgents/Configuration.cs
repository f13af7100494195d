using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Search;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>One robot of a meta-agent.</summary>
/// <param name="Index">Its number in a configuration.</param>
/// <param name="SeeksPlace">Whether it must end at its place. Any other may end wherever it may rest.</param>
/// <param name="Kind">The same for members that could swap spots with no change to the problem.</param>
internal sealed record Member(PlannedRobot Robot, int Index, HopGraph Graph, Spot Origin, bool SeeksPlace, int Kind);

/// <summary>Where the members of a meta-agent stand, and the hops that have led there, made one at a time.</summary>
internal sealed class Configuration
{
    // Null for a member at its origin, as are all that have joined since.
    private readonly Spot?[] spots;
    private readonly Configuration? parent;
    private readonly (Member Member, Hop Hop) last;

    private Configuration() => spots = [];

    private Configuration(Configuration parent, Member member, Hop hop)
    {
        this.parent = parent;
        last = (member, hop);
        spots = new Spot?[Math.Max(parent.spots.Length, member.Index + 1)];
        parent.spots.CopyTo(spots, 0);
        spots[member.Index] = hop.To == member.Origin ? null : hop.To;
        Key = parent.Key - KeyOf(hop.From) + KeyOf(hop.To);
        Seconds = parent.Seconds + hop.Seconds;

        ulong KeyOf(Spot spot) => Hashing.Mix(Hashing.Pack(member.Kind, spot.Number));
    }

    public static Configuration Start { get; } = new();

    /// <summary>The same where members of a kind have only swapped spots.</summary>
    public ulong Key { get; }

    /// <summary>The sum of its hops' times.</summary>
    public double Seconds { get; }

    public Spot SpotOf(Member member) => MovedTo(member) ?? member.Origin;

    /// <summary>Null for a member at its origin.</summary>
    public Spot? MovedTo(Member member) => member.Index < spots.Length ? spots[member.Index] : null;

    public Configuration After(Member member, Hop hop) => new(this, member, hop);

    public List<(Member Member, Hop Hop)> Hops()
    {
        List<(Member Member, Hop Hop)> hops = [];
        for (var each = this; each.parent is not null; each = each.parent)
            hops.Add(each.last);
        hops.Reverse();
        return hops;
    }
}
