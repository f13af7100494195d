using System.Text;
using System.Text.RegularExpressions;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Formats.MovingAi;
using MaCbs.Formats.Parameters;

namespace MaCbs.Formats.Tests;

/// <summary>Seeded damage to good files. A reader either reads the result or refuses it; any other exception fails the test.</summary>
public class DamagedFileTests : Scratch
{
    private const int Rounds = 600;

    public static TheoryData<string> Layouts { get; } =
    [
        SampleLayouts.Nav2("'cost': 2, 'overridable': false, 'metadata': {'speed_limit': 40}", "'name': 'dock'"),
        SampleLayouts.Lif($"{SampleLayouts.Quarter}, {LifTests.Beep}", "'theta': 1.571"),
        SampleLayouts.Building,
        SampleLayouts.Graph,
    ];

    [Theory]
    [MemberData(nameof(MapFileTests.FormNames), MemberType = typeof(MapFileTests))]
    public void Images(string form) => Damage(SampleImages.Forms[form], bytes => ImageReader.Read(bytes, "floor"));

    [Fact]
    public void Maps()
    {
        Save("floor.pgm", SampleImages.Forms["PGM"]);
        Damage(SampleImages.Yaml, path => MapFile.Read(path, Warnings.Add));
    }

    [Fact]
    public void Missions() => Damage(MissionFileTests.Sample, path => MissionFile.Read(path, Warnings.Add));

    [Fact]
    public void Parameters() => Damage(
        "/**:\n  ros__parameters: &p\n    robots: [a, \"b\"]\n    merge_bound: !!str 10\n    solver: >\n      epea\n    time_limit: 2.5\n",
        path => ParameterSet.Load(ParameterFile.Read(path).SettingsFor("/macbs_planner"), Warnings.Add).SearchOptions);

    [Fact]
    public void Grids() => Damage(MovingAiTests.Map, path => MovingAiMap.Read(path).ToGraph());

    [Fact]
    public void Scenarios()
    {
        var grid = MovingAiMap.Read(Save("a.map", MovingAiTests.Map)).ToGraph();
        Damage(MovingAiTests.Scenario, path => MovingAiScenario.Read(path, grid, null));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Layouts_with_wrong_bytes(string good) => Damage(good, ReadLayout);

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Layouts_with_a_wrong_value(string good)
    {
        string[] wrong = ["null", "[]", "{}", "[[]]", "\"\"", "\"\\ud800\"", "true", "0", "-1", "1e-300", "1e9", "1e999"];
        var scalars = Regex.Matches(good, @"""[^""]*""(?!:)|[\w.-]+");
        var values = scalars.Concat(Regex.Matches(good, @"\[[^\[\]]*\]|\{[^{}]*\}")).ToList();
        var random = new Random(1);
        var refusals = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var value = values[random.Next(values.Count)];
            var text = good.Remove(value.Index, value.Length).Insert(value.Index, wrong[random.Next(wrong.Length)]);
            var fault = Record.Exception(() => ReadLayout(Save("damaged", text)));
            Assert.True(fault is null or InputException, $"{text}: {fault}");
            refusals += fault is null ? 0 : 1;
        }
        Assert.InRange(refusals, 1, Rounds - 1);
    }

    private static Drawing ReadLayout(string path) =>
        LayoutFile.Open(path).For(new LayoutChoice { TypeName = "fork", IsLineGuided = true })[0];

    private static void Damage(byte[] good, Func<byte[], object> read)
    {
        var random = new Random(1);
        var marks = "\0\t\n \"'#&*!-:,.09[]{}<>|%?\\"u8.ToArray();
        var refusals = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var bytes = good.ToList();
            for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                var value = random.Next(2) == 0 ? marks[random.Next(marks.Length)] : (byte)random.Next(256);
                bytes.RemoveRange(at, random.Next(8) == 0 ? bytes.Count - at : random.Next(2));
                bytes.InsertRange(at, Enumerable.Repeat(value, random.Next(3)));
            }
            var allocated = GC.GetAllocatedBytesForCurrentThread();
            var fault = Record.Exception(() => read([.. bytes]));
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - allocated < 32 << 20, $"{Convert.ToHexString([.. bytes])}: a huge allocation");
            if (fault is null)
                continue;
            Assert.True(fault is InputException, $"{Convert.ToHexString([.. bytes])}: {fault}");
            refusals++;
        }
        Assert.InRange(refusals, 1, Rounds - 1);
    }

    private void Damage(string good, Func<string, object> read) => Damage(Encoding.UTF8.GetBytes(good), bytes => read(Save("damaged", bytes)));
}
