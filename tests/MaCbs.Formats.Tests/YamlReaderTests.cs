using System.Text;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Tests;

public class YamlReaderTests : Scratch
{
    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-8", false, "\r\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("utf-32BE", true, "\n")]
    public void Any_usual_encoding_and_line_ending_reads_alike(string name, bool hasMark, string ending)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = Save("a.yaml", [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes($"# a{ending}name: étage{ending}")]);

        var value = YamlReader.ReadFile(path).AsMapping("", "").Required("name", "");

        Assert.Equal(("étage", 2), (value.AsText("", ""), value.Place.Line));
    }

    [Fact]
    public void A_comment_may_be_in_any_code_page()
    {
        var path = Save("a.yaml", Encoding.Latin1.GetBytes("# Entrepôt\nname: hall"));

        Assert.Equal("hall", YamlReader.ReadFile(path).AsMapping("", "").Required("name", "").AsText("", ""));
    }

    [Theory, InlineData("latin1"), InlineData("utf-16")]
    public void A_value_that_cannot_be_decoded_is_refused_with_the_remedy(string encoding)
    {
        var path = Save("a.yaml", Encoding.GetEncoding(encoding).GetBytes("name: étage"));

        Assert.EndsWith("save the file as UTF-8", Refusal(() => YamlReader.ReadFile(path)));
    }

    [Fact]
    public void Anchors_and_merge_keys_are_followed()
    {
        var keys = Read("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}").AsMapping("", "").Required("b", "").AsMapping("", "");

        Assert.Equal([1, 3], keys.Entries.Select(entry => entry.Value.AsNumber("")));
    }

    [Theory]
    [InlineData("a:\n\tb: 1", "a.yaml:2: not valid YAML: indent with spaces")]
    [InlineData("a: 1\nb: 2\nc:\n  d: 1\n\te: 1", "a.yaml:5: not valid YAML: indent with spaces")]
    [InlineData("a: 1\nb: 2\nc:\n\td: 1", "a.yaml:4: not valid YAML: indent with spaces")]
    [InlineData("# a\n\na:\n\tb:\n\t\tc: 1", "a.yaml:4: not valid YAML: indent with spaces")]
    [InlineData("a: 1\nb: [1, 2\nc: 3", "not valid YAML")]
    [InlineData("a: *b", "a.yaml:1: no anchor is named 'b'")]
    [InlineData("a: &a [*a]", "no anchor")]
    [InlineData("a: 1\n---\na: 2", "a.yaml:3: a second YAML document")]
    [InlineData("abcd\0", "not a text file")]
    public void Broken_text_is_refused_with_its_cause(string text, string message) => Assert.Contains(message, Refusal(() => Read(text)));

    [Fact]
    public void Endless_nesting_is_refused() => Assert.Contains("nested more than", Refusal(() => Read("a: " + new string('[', 100_000))));

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable.Range(1, 60).Select(level => $"k{level}: &a{level} [*a{level - 1}, *a{level - 1}]");

        Assert.Contains("more than the limit", Refusal(() => Read("k0: &a0 1\n" + string.Join('\n', levels))));
    }

    [Fact]
    public void A_file_that_cannot_be_read_is_named_with_the_cause()
    {
        Assert.Equal("gone.yaml: cannot read: there is no such file", Refusal(() => YamlReader.ReadFile(Path.Join(Folder, "gone.yaml"))));
        Assert.EndsWith("it is a folder", Refusal(() => YamlReader.ReadFile(Folder)));
        Assert.EndsWith("larger than the limit of 1 MB", Refusal(() => UserFile.Read(Save("big", new byte[(1 << 20) + 1]), 1)));
    }

    private YamlNode Read(string text) => YamlReader.ReadFile(Save("a.yaml", text));
}
