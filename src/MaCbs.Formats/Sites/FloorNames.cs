using MaCbs.Fleet.Sites;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads the name of a floor, wherever a user gives one.</summary>
internal static class FloorNames
{
    /// <summary>The one floor of a site that names none has the empty name.</summary>
    public static IReadOnlyList<string> Of(Site site) => site.Floors is [] ? [""] : [.. site.Floors.Select(floor => floor.Name)];

    /// <summary>Why a name is none of the floors. The empty name is for something that names no floor.</summary>
    public static string Unknown(string name, IReadOnlyList<string> floors) => (name, floors) switch
    {
        ("", _) => $"it needs a 'floor', as the site has {LayoutFile.Listed(floors)}",
        (_, [""]) => $"there is no floor {Wording.Quote(name)}: the site has only one, which has no name",
        _ => $"the site has no floor {Wording.Quote(name)}; it has {LayoutFile.Listed(floors)}",
    };

    public static string AsFloor(this YamlNode node, string what, IReadOnlyList<string> floors)
    {
        var name = node.AsText($"{what}: floor", "a floor's name");
        return floors.Contains(name) ? name : throw node.Place.Fault($"{what}: {Unknown(name, floors)}");
    }

    /// <summary>The floor of something that names none.</summary>
    public static string Only(Place place, string what, IReadOnlyList<string> floors) =>
        floors is [var only] ? only : throw place.Fault($"{what}: {Unknown("", floors)}");
}
