using System.Text.Json;

namespace MaCbs.Cli.Tests;

/// <summary>What a run of <c>macbs</c> left. <paramref name="Json"/> is undefined where it wrote no result.</summary>
public sealed record Answer(int ExitCode, string Output, string Errors, JsonElement Json);

/// <summary>Runs command lines in this process, on files in a folder of the test's own.</summary>
public abstract class CommandTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("macbs-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>The data in a page that <c>--html</c> wrote.</summary>
    protected static JsonElement PageData(string path) => JsonElement.Parse(File.ReadAllText(path).Split("application/json\">")[1].Split("</script>")[0]);

    protected string Save(string name, string text)
    {
        var path = Path.Join(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllText(path, text);
        return path;
    }

    /// <summary>Runs with <c>--out</c> added.</summary>
    protected Answer Run(params string[] arguments)
    {
        var result = Path.Join(Folder, "results", "out.json");
        using StringWriter output = new(), errors = new();
        var exitCode = Program.Run([.. arguments, "--out", result], output, errors);
        return new Answer(exitCode, output.ToString(), errors.ToString(), File.Exists(result) ? JsonElement.Parse(File.ReadAllText(result)) : default);
    }
}
