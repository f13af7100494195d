using System.Text.Json;

namespace MaCbs.Formats;

/// <summary>The phrases that messages share.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>A user's text in quotes, cut short and safe for a terminal.</summary>
    public static string Quote(string text)
    {
        var shown = WithoutLogin(text);
        return $"'{Printable(shown.Length > LongestQuote ? shown[..LongestQuote] + "..." : shown)}'";
    }

    /// <summary>The text with its control characters spelled out.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString())) : text;

    /// <summary>The word for a state or a status, in files, messages and summaries.</summary>
    public static string Name(this Enum member) => member.ToString().ToLowerInvariant();

    /// <summary>A member of an enum as a user's file or JSON spells it, such as <c>out_of_service</c>.</summary>
    public static string SnakeName(this Enum member) => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString());

    /// <summary>For a name that JSON leaves out where there is none, such as that of a site's only floor.</summary>
    public static string? NullIfEmpty(this string? name) => name == "" ? null : name;

    /// <summary>"1 robot", "2 robots".</summary>
    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"; did you mean 'x'?" for the nearest of <paramref name="known"/>, or nothing where none is near.</summary>
    public static string Suggestion(string typed, IEnumerable<string> known) =>
        Nearest(typed, known) is { } nearest ? $"; did you mean {Quote(nearest)}?" : "";

    /// <summary>The known word that <paramref name="typed"/> is most likely a slip for, or null.</summary>
    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        if (typed.Length > LongestQuote)
            return null;
        var word = typed.ToLowerInvariant();
        return known
            .Select(name => (Name: name, Edits: EditDistance(word, name.ToLowerInvariant())))
            .Where(pair => pair.Edits <= Math.Max(2, pair.Name.Length / 3)
                || (word.Length > 3 && pair.Name.Contains(word, StringComparison.Ordinal)))
            .OrderBy(pair => pair.Edits)
            .Select(pair => pair.Name)
            .FirstOrDefault();
    }

    /// <summary>Whether <paramref name="typed"/> is the known word but for its case and at most two letters.</summary>
    public static bool IsSlipFor(string typed, string known) =>
        typed.Length <= LongestQuote && EditDistance(typed.ToLowerInvariant(), known) <= 2;

    // A URL may carry a password, which must not reach a log.
    private static string WithoutLogin(string text)
    {
        var start = text.IndexOf("://", StringComparison.Ordinal);
        var end = text.LastIndexOf('@');
        return start >= 0 && end > start ? $"{text[..start]}://...{text[end..]}" : text;
    }

    private static int EditDistance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(diagonal + (letter == b[j - 1] ? 0 : 1), Math.Min(row[j], row[j - 1]) + 1));
        }
        return row[^1];
    }
}
