using System.Text;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Formats.MovingAi;
using MaCbs.Formats.Parameters;

namespace MaCbs.Formats.Tests;

/// <summary>Seeded damage to good files. A reader either reads the result or refuses it; any other exception fails the test.</summary>
public class DamagedFileTests : Scratch
{
    private const int Rounds = 600;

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
