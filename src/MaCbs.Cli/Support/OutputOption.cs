using System.CommandLine;
using System.CommandLine.Parsing;
using MaCbs.Formats;

namespace MaCbs.Cli;

/// <summary>An option that names a file to write. All of a command's are checked before it does any work.</summary>
/// <param name="name">With its dashes.</param>
/// <param name="format">The usual ending of the file, with no dot. Null where the ending chooses the format.</param>
internal sealed class OutputOption(string name, string? format) : Option<string>(name)
{
    // Other programs go by these endings, and would not open a file of another format.
    private static readonly string[] KnownFormats =
        ["bmp", "csv", "eps", "gif", "html", "jpeg", "jpg", "pdf", "png", "svg", "tif", "tiff", "webp", "xlsx"];

    /// <exception cref="InputException">A file cannot be written, or is named twice, or for another format.</exception>
    public static void CheckAll(ParseResult parsed)
    {
        var given = parsed.CommandResult.Children.ToList();
        var inputs = given.Where(result => result is not OptionResult { Option: OutputOption })
            .SelectMany(result => result.Tokens.Select(token => token.Value))
            .Where(File.Exists)
            .Select(Path.GetFullPath)
            .ToHashSet();
        Dictionary<string, string> writers = [];
        foreach (var result in given.OfType<OptionResult>().Where(result => !result.Implicit))
        {
            if (result.Option is not OutputOption option)
                continue;
            var path = parsed.GetRequiredValue(option);
            option.RequireFormat(path);
            UserFile.RequireWritable(path);
            var whole = Path.GetFullPath(path);
            if (whole.StartsWith("/dev/", StringComparison.Ordinal))
                continue;
            if (inputs.Contains(whole))
                throw InputException.In(path, $"the command reads this file, so {option.Name} needs another name");
            if (writers.GetValueOrDefault(whole) is { } other)
                throw InputException.In(path, $"{other} writes this file, so {option.Name} needs another name");
            writers[whole] = option.Name;
        }
    }

    private void RequireFormat(string path)
    {
        var ending = Path.GetExtension(path).TrimStart('.').ToLowerInvariant();
        if (format is null || ending == format || !KnownFormats.Contains(ending))
            return;
        throw InputException.In(path, $"{Name} writes {format.ToUpperInvariant()}; give a name that ends in .{format}");
    }
}
