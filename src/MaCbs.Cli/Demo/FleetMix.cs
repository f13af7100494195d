using System.CommandLine;
using System.Globalization;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Cli.Demo;

/// <summary>The shares that types have in a simulated fleet.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Shares">None keeps the types of the site's own robots.</param>
internal sealed record FleetMix(string Name, IReadOnlyList<(TypeSettings Type, int Share)> Shares)
{
    private const int MostMixes = 6;
    private const int LargestShare = 10_000;

    public static Option<string[]> Option { get; } = new("--mix")
    {
        HelpName = "TYPE=N,…",
        Description = "The shares of the robots' types, such as tug=2,cart=1. With --sizes it may be repeated.",
    };

    public static FleetMix OfSite { get; } = new("", []);

    /// <summary>At least one.</summary>
    public static List<FleetMix> Read(Invocation call) => call.Get(Option) switch
    {
        null or [] => [OfSite],
        { Length: > MostMixes } => throw new InputException($"--mix may be given {MostMixes} times"),
        var texts => [.. texts.Select(text => Parse(text, call.ReadSite()))],
    };

    /// <summary>A type for each of so many robots. The first few of them keep the shares as well as they can.</summary>
    public List<TypeSettings>? TypesOf(int size)
    {
        if (Shares is [])
            return null;
        var counts = new int[Shares.Count];
        List<TypeSettings> types = [];
        while (types.Count < size)
        {
            var next = Enumerable.Range(0, Shares.Count).MaxBy(index => Shares[index].Share / (counts[index] + 0.5));
            counts[next]++;
            types.Add(Shares[next].Type);
        }
        return types;
    }

    private static FleetMix Parse(string text, Site site)
    {
        var shares = text.Split(',').Select(part => ParseShare(part, site)).ToList();
        if (shares.CountBy(each => each.Type.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new InputException($"--mix names {Wording.Quote(twice)} twice");
        return shares.Exists(each => each.Share > 0)
            ? new FleetMix(text, shares)
            : throw new InputException("--mix needs a share above 0");
    }

    private static (TypeSettings Type, int Share) ParseShare(string text, Site site)
    {
        var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        var type = site.Types.FirstOrDefault(each => each.Name == parts[0]) ?? throw new InputException(
            $"--mix: the site has no type {Wording.Quote(parts[0])}"
            + Wording.Suggestion(parts[0], site.Types.Select(each => each.Name)));
        if (parts is not [_, var number])
            return (type, 1);
        var isWhole = int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var share);
        return isWhole && share <= LargestShare
            ? (type, share)
            : throw new InputException(
                $"--mix: a share must be a whole number from 0 to {LargestShare}, but is {Wording.Quote(number)}");
    }
}
