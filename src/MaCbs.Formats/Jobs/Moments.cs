using System.Globalization;
using System.Text.RegularExpressions;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Jobs;

/// <summary>Dates and times, to and from the Unix seconds of a node's job board.</summary>
internal static partial class Moments
{
    /// <summary>The last second that a ROS message can hold, in January 2038.</summary>
    public const double Latest = int.MaxValue;

    private static readonly string[] Forms =
    [
        .. from separator in (string[])["'T'", " "]
           from clock in (string[])["HH:mm:ss.FFFFFFF", "HH:mm"]
           from zone in (string[])["'Z'", "zzz", "zz"]
           select $"yyyy-MM-dd{separator}{clock}{zone}",
    ];

    public static DateTimeOffset ToMoment(double seconds) =>
        DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Round(1000 * seconds));

    /// <summary>An ISO 8601 time. One with no zone could be hours off, so it is refused.</summary>
    public static double AsMoment(this YamlNode node, string what)
    {
        const string Form = "an ISO 8601 time with its zone, as 2027-05-04T08:30:00Z or 2027-05-04T10:30:00+02:00";
        var text = node.AsText(what, Form).ToUpperInvariant();

        // Go and Java write nanoseconds, and .NET reads only seven digits.
        var cut = ExtraDigits().Replace(text, "");
        return DateTimeOffset.TryParseExact(cut, Forms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment)
            ? moment.ToUnixTimeMilliseconds() / 1000.0
            : throw node.Mismatch(what, Form);
    }

    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex ExtraDigits();
}
