namespace MaCbs.Cli.Tests;

public class OutputFileTests : CommandTest
{
    // The inputs do not exist, so an error about the output shows that nothing was read or run before the check.
    [Theory]
    [InlineData("plan --map no.yaml --mission no.yaml", "--html", "--out")]
    [InlineData("sim --map no.yaml --mission no.yaml", "--html", "--out", "--trace", "--picture")]
    [InlineData("sim --map no.yaml --sizes 1,2 --jobs no.csv", "--plot", "--out")]
    [InlineData("demo --fast --params-file no.yaml", "--html", "--out", "--trace", "--picture")]
    [InlineData("map --map no.yaml", "--html", "--out", "--export")]
    [InlineData("world --map no.yaml", "--out")]
    [InlineData("solve --map no.map --scen no.scen", "--html", "--out")]
    [InlineData("bench no.scen", "--csv", "--out")]
    public void A_path_that_cannot_be_written_is_refused_before_any_work(string command, params string[] options)
    {
        string[] paths = [Folder, Path.Join(Save("file", "text"), "below"), ""];
        foreach (var (option, path) in options.SelectMany(_ => paths, (option, path) => (option, path)))
            Assert.Contains("cannot write", Refusal([.. command.Split(' '), option, path]));
    }

    [Fact]
    public void The_plots_beside_a_benchs_table_are_checked_too()
    {
        Directory.CreateDirectory(Path.Join(Folder, "runs-time.svg"));

        Assert.Contains("runs-time.svg: cannot write", Refusal("bench", "no.scen", "--csv", Path.Join(Folder, "runs.csv")));
    }

    [Theory]
    [InlineData("--plot", "x.png", "--plot writes SVG")]
    [InlineData("--picture", "x.SVG", "--picture writes PNG")]
    [InlineData("--html", "x.pdf", "--html writes HTML")]
    [InlineData("--out", "x.csv", "--out writes JSON")]
    public void A_name_for_another_format_is_refused(string option, string name, string cause) =>
        Assert.Contains(cause, Refusal("sim", option, Path.Join(Folder, name)));

    [Fact]
    public void No_output_replaces_an_input_or_another_output()
    {
        var (mission, both) = (Save("mission.yaml", "mine"), Path.Join(Folder, "both"));

        Assert.Contains("reads this file", Refusal("sim", "--mission", mission, "--out", Path.Join(Folder, ".", "mission.yaml")));
        Assert.Contains("--out writes this file", Refusal("sim", "--out", both, "--trace", both));
        Assert.Equal("mine", File.ReadAllText(mission));
    }

    [Fact]
    public void The_check_leaves_old_files_whole_and_no_new_ones()
    {
        var old = Save("old.json", "earlier");

        Assert.Contains("no.yaml", Refusal("map", "--map", "no.yaml", "--out", old, "--html", Path.Join(Folder, "new.html")));
        Assert.Equal([old], Directory.GetFiles(Folder));
        Assert.Equal("earlier", File.ReadAllText(old));
    }

    private static string Refusal(params string[] arguments)
    {
        using var errors = new StringWriter();
        Assert.Equal(2, Program.Run(arguments, TextWriter.Null, errors));
        return errors.ToString();
    }
}
