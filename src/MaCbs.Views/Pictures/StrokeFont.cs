using MaCbs.Fleet;

namespace MaCbs.Views.Pictures;

/// <summary>Latin capitals, digits and signs made of lines, so that a picture's labels need no font on the machine.</summary>
internal static class StrokeFont
{
    private const double GlyphHeight = 8;
    private const double Advance = 7.2;
    private const string Ring = "104051574818070110";
    private const string Bowl = "08004051534404";
    private const string Box = "0151580801";

    // An accent has a glyph's grid, moved down by some units. Its letters stand in the order of their plain forms.
    private static readonly (string Letters, string Plain, string Strokes, int Down)[] Accents =
    [
        ("ÀÈÌÒÙ", "AEIOU", "1032", -4),
        ("ÁĆÉÍĹŃÓŔŚÚÝŹ", "ACEILNORSUYZ", "2240", -4),
        ("ÂĈÊĜĤÎĴÔŜÛŴŶ", "ACEGHIJOSUWY", "123052", -4),
        ("ÃĨÑÕŨ", "AINOU", "02214251", -4),
        ("ÄËÏÖÜŸ", "AEIOUY", "1112 4142", -4),
        ("ÅŮ", "AU", "2040422220", -4),
        ("ĀĒĪŌŪ", "AEIOU", "1242", -4),
        ("ĂĔĞĬŎŬ", "AEGIOU", "10223240", -4),
        ("ČĎĚĽŇŘŠŤŽ", "CDELNRSTZ", "103250", -4),
        ("ĊĖĠİŻ", "CEGIZ", "2122", -4),
        ("ŐŰ", "OU", "1220 4250", -4),
        ("ÇĢĶĻŅŖŞŢȘȚ", "CGKLNRSTST", "303122", 8),
        ("ĄĘĮŲ", "AEIU", "403152", 8),
        ("ØŁ", "OL", "0751", 0),
        ("ĐÐĦŦ", "DDHT", "0434", 0),
    ];

    public static double WidthOf(string text, double height) => text.Length * Advance * height / GlyphHeight;

    /// <summary>Whether no letter of a text would be drawn as a box.</summary>
    public static bool Has(string text) => text.All(letter => PartsOf(letter)[0].Strokes != Box);

    /// <summary>Writes text whose left edge has its middle at <paramref name="at"/>. Sizes are in pixels.</summary>
    public static void Text(this Canvas canvas, string text, Point at, double height, Colour colour)
    {
        var unit = height / GlyphHeight;
        foreach (var (index, letter) in text.Index())
        {
            foreach (var (strokes, down) in PartsOf(letter))
            {
                var corner = at + new Point(index * Advance * unit, (down * unit) - (height / 2));
                foreach (var stroke in strokes.Split(' '))
                {
                    var points = stroke.Chunk(2).Select(xy => corner + (new Point(xy[0] - '0', xy[1] - '0') * unit));
                    canvas.Line([.. points], 1.15 * unit, colour);
                }
            }
        }
    }

    private static (string Strokes, int Down)[] PartsOf(char letter)
    {
        var capital = char.ToUpperInvariant(letter);
        var accent = Array.Find(Accents, each => each.Letters.Contains(capital));
        return accent.Letters is null
            ? [(Strokes(capital), 0)]
            : [(Strokes(accent.Plain[accent.Letters.IndexOf(capital)]), 0), (accent.Strokes, accent.Down)];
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
        'I' or 'ı' => "0040 2028 0848",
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
        ',' => "2719",
        ':' => "23 27",
        ';' => "23 2719",
        '(' => "40222648",
        ')' => "10323618",
        '[' => "40202848",
        ']' => "10303818",
        '+' => "0444 2226",
        '=' => "0353 0555",
        '#' => "1018 4048 0353 0555",
        '&' => "5812112031320607183855",
        '%' => "0850 0011 4758",
        '!' => "2025 28",
        '?' => "01104051522425 28",
        '\'' => "2022",
        '"' => "1012 3032",
        'ß' or 'ẞ' => "080110304142245557482828",
        'Æ' => "08022060 303868 0535 3454",
        'Œ' => "60100107186868 3038 3454",
        'Þ' => "0008 024253554606",
        ' ' => "",
        _ => Box,
    };
}
