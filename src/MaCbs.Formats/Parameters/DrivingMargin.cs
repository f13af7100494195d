using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Formats.Parameters;

/// <summary>Keeps whatever drives robots from doing so with a <c>safety_margin</c> that no robot can keep.</summary>
internal static class DrivingMargin
{
    /// <exception cref="InputException">The parameter is too small.</exception>
    public static void Require(FleetOptions options)
    {
        if (options.DrivingRisk is { } risk)
            throw new InputException(risk);
    }

    /// <exception cref="InputException">A type's own margin is too small.</exception>
    public static void Require(Site site)
    {
        if (RisksOf(site).FirstOrDefault() is { } risk)
            throw new InputException(risk);
    }

    /// <summary>For each type whose own margin is too small, why.</summary>
    public static IEnumerable<string> RisksOf(Site site)
    {
        foreach (var type in site.Types)
        {
            if (type.SafetyMargin is { } margin && new FleetOptions { SafetyMargin = margin }.DrivingRisk is { } risk)
                yield return $"the type {Wording.Quote(type.Name)}: {risk}";
        }
    }
}
