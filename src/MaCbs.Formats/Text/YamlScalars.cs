using System.Globalization;

namespace MaCbs.Formats.Text;

/// <summary>The YAML 1.1 spellings of booleans and numbers.</summary>
internal static class YamlScalars
{
    public static bool? Boolean(string text) => text switch
    {
        "y" or "Y" or "yes" or "Yes" or "YES" or "true" or "True" or "TRUE" or "on" or "On" or "ON" => true,
        "n" or "N" or "no" or "No" or "NO" or "false" or "False" or "FALSE" or "off" or "Off" or "OFF" => false,
        _ => null,
    };

    /// <summary>As C's strtol reads it, which rcl uses: 0x starts a hexadecimal number and 0 an octal one.</summary>
    public static long? Integer(string text)
    {
        var digits = Unsigned(text, out var sign);
        var radix = digits is ['0', 'x' or 'X', _, ..] ? 16 : digits is ['0', _, ..] ? 8 : 10;
        long value = 0;
        foreach (var letter in radix == 16 ? digits[2..] : digits)
        {
            var digit = "0123456789abcdef".IndexOf(char.ToLowerInvariant(letter));
            if (digit < 0 || digit >= radix || value > (long.MaxValue - digit) / radix)
                return null;
            value = (value * radix) + digit;
        }
        return digits.Length == 0 ? null : sign * value;
    }

    /// <summary>A decimal number, or YAML's or C's spelling of infinity or not-a-number.</summary>
    public static double? Real(string text) => Unsigned(text, out var sign).ToLowerInvariant() switch
    {
        ".inf" or "inf" or "infinity" => sign * double.PositiveInfinity,
        ".nan" or "nan" or "nan(ind)" => double.NaN,
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null,
    };

    private static string Unsigned(string text, out int sign)
    {
        sign = text.StartsWith('-') ? -1 : 1;
        return text is ['-' or '+', ..] ? text[1..] : text;
    }
}
