using System.Text;
using MaCbs.Formats.Csv;

namespace MaCbs.Formats.Tests;

public class CsvLogTests : Scratch
{
    [Theory]
    [InlineData("plain", "plain")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+1", "'+1")]
    [InlineData("-1", "'-1")]
    [InlineData(" @x", "\"' @x\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("\t=a\nb", "\\x09=a\\x0ab")]
    public void Text_stays_text(string text, string written) => Assert.Equal(written + "\n", CsvText.Line([text]));

    [Fact]
    public void A_file_cut_at_any_byte_keeps_its_whole_rows_and_takes_more()
    {
        string[] names = ["größe, \"1\"", "倉庫"];
        var whole = Encoding.UTF8.GetBytes("name,end\n" + string.Concat(names.Select(name => CsvText.Line([name, "!"]))));
        for (var length = 0; length <= whole.Length; length++)
        {
            var path = Save("a.csv", whole[..length]);
            using (var log = Open(path, []))
                log.Append(["new", "!"]);

            Assert.Equal([.. names.Take(whole[..length].Count(b => b == '!')), "new"], Names(path));
        }
    }

    [Fact]
    public void A_byte_order_mark_and_windows_line_endings_are_read() =>
        Assert.Equal(["a", "b"], Names(Save("a.csv", "\uFEFFname,end\r\na,!\r\n\r\n\"b\",!\r\n,\r\n")));

    [Theory]
    [InlineData("name;end\n", "a.csv: is not a UTF-8 file with commas")]
    [InlineData("name,end\na,!\nb\nc,!\n", "a.csv:3: this row has 1 field, not 2")]
    [InlineData("name,end\n\"a\"b,!\n", "a.csv:2: this row has a stray quote")]
    public void A_damaged_file_is_refused_and_left_as_it_is(string text, string cause)
    {
        var path = Save("a.csv", text + "cut");

        Assert.StartsWith(cause, Refusal(() => Names(path)));
        Assert.Equal(text + "cut", File.ReadAllText(path));
    }

    [Fact]
    public void A_second_writer_is_refused()
    {
        var path = Save("a.csv", "");
        using var first = Open(path, []);

        Assert.StartsWith("a.csv: cannot write", Refusal(() => Names(path)));
    }

    private static CsvLog Open(string path, List<string> names) =>
        CsvLog.Open(path, ["name", "end"], row => names.Add(row.Fields["name"]), line => line.EndsWith('!'));

    private static List<string> Names(string path)
    {
        List<string> names = [];
        Open(path, names).Dispose();
        return names;
    }
}
