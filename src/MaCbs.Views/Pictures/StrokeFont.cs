using MaCbs.Fleet;

namespace MaCbs.Views.Pictures;

/// <summary>Capitals and digits made of lines, so that a picture's labels need no font on the machine.</summary>
internal static class StrokeFont
{
    private const double GlyphHeight = 8;
    private const double Advance = 7.2;
    private const string Ring = "104051574818070110";
    private const string Bowl = "08004051534404";

    public static double WidthOf(string text, double height) => text.Length * Advance * height / GlyphHeight;

    /// <summary>Writes text whose left edge has its middle at <paramref name="at"/>. Sizes are in pixels.</summary>
    public static void Text(this Canvas canvas, string text, Point at, double height, Colour colour)
    {
        var unit = height / GlyphHeight;
        foreach (var (index, letter) in text.Index())
        {
            var corner = at + new Point(index * Advance * unit, -height / 2);
            foreach (var stroke in Strokes(char.ToUpperInvariant(letter)).Split(' '))
                canvas.Line([.. stroke.Chunk(2).Select(xy => corner + (new Point(xy[0] - '0', xy[1] - '0') * unit))], 1.15 * unit, colour);
        }
    }

    // Each stroke is a run of points, and each point two digits: x from 0 to 5, and y from 0 at the top to 8.
    private static string Strokes(char letter) => letter switch
    {
        'A' => "0802203052 5258 0555",
        'B' => Bowl + " 4455574808",
        'C' => "5140100107184857",
        'D' => "00305256380800",
        'E' => "50000858 0444",
        'F' => "500008 0444",
        'G' => "51401001071848575434",
        'H' => "0008 5058 0454",
        'I' => "0040 2028 0848",
        'J' => "5057481807",
        'K' => "0008 501458",
        'L' => "000858",
        'M' => "080024345058",
        'N' => "08005850",
        'O' => Ring,
        'P' => Bowl,
        'Q' => Ring + " 3659",
        'R' => Bowl + " 3458",
        'S' => "514010010314445557481807",
        'T' => "0060 3038",
        'U' => "000718485750",
        'V' => "003860",
        'W' => "0018334860",
        'X' => "0058 5008",
        'Y' => "003460 3438",
        'Z' => "00500858",
        '0' => Ring + " 1642",
        '1' => "123038 1858",
        '2' => "0110405153070858",
        '3' => "01104051534424 445557481807",
        '4' => "4840050656",
        '5' => "500003435457481807",
        '6' => "4020020718485755441405",
        '7' => "005028",
        '8' => "140301104051534414050718485755 5544",
        '9' => "1838565140100103144453",
        '_' => "0959",
        '-' => "1444",
        '/' => "1840",
        '.' => "28",
        ' ' => "",
        _ => "0151580801",
    };
}
