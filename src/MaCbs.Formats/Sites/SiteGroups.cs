using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads a site's groups of places.</summary>
internal static class SiteGroups
{
    private const int MostGroups = 1000;
    private const int MostMembers = 200;

    /// <summary>The places, each with the groups that it is in.</summary>
    public static List<SitePlace> Apply(YamlMapping site, IReadOnlyList<SitePlace> places)
    {
        var groupsOf = places.ToDictionary(place => place.Name, _ => new List<string>());
        foreach (var (name, node) in site.Named("groups", MostGroups))
        {
            var what = $"the group {Wording.Quote(name.Text)}";
            if (groupsOf.ContainsKey(name.Text))
                throw name.Place.Fault($"{what} has the name of a place; rename one");
            var members = node.AsList(what, "a list of places, such as [dock1, dock2]");
            if (members.Count is 0 or > MostMembers)
                throw node.Place.Fault($"{what} must have from 1 to {MostMembers} places, but has {members.Count}");
            foreach (var member in members)
            {
                var place = member.AsText($"each place of {what}", "a name");
                if (!groupsOf.TryGetValue(place, out var groups))
                    throw member.Place.Fault($"{what}: the site has no place {Wording.Quote(place)}{Wording.Suggestion(place, groupsOf.Keys)}");
                groups.Add(name.Text);
            }
        }
        return [.. places.Select(place => groupsOf[place.Name] is [] ? place : place with { Groups = [.. groupsOf[place.Name].Distinct()] })];
    }
}
