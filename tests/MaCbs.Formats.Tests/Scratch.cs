using System.Text;

namespace MaCbs.Formats.Tests;

/// <summary>A test's own folder, which is removed afterwards.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("macbs-test-").FullName;

    protected List<string> Warnings { get; } = [];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>The path of a file of the checkout.</summary>
    protected static string InCheckout(string path)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Join(folder.FullName, "MaCbs.Ros.sln")))
            folder = folder.Parent;
        return Path.Join(folder.FullName, path);
    }

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        var path = Path.Join(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, bytes);
        return path;
    }

    /// <summary>The message that refuses some input, with this folder left out of its paths.</summary>
    protected string Refusal(Func<object> read) =>
        Assert.Throws<InputException>(read).Message.Replace(Folder + "/", "", StringComparison.Ordinal);
}
