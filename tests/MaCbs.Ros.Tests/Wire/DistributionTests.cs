using MaCbs.Ros.Dds;

namespace MaCbs.Ros.Tests;

public sealed class DistributionTests
{
    [Theory]
    [InlineData(null, "humble", 24)]
    [InlineData(null, "jazzy", 16)]
    [InlineData(null, "unheard_of", null)]
    [InlineData(null, null, null)]
    [InlineData("char[24] data\n", null, 24)]
    [InlineData("# An id.\nchar[16] data\n", "humble", 16)]
    [InlineData("char[16] data\nuint32 more\n", "jazzy", null)]
    public void The_id_size_comes_from_the_installed_definition_or_else_the_distribution(string? definition, string? distribution, int? size)
    {
        var prefix = Directory.CreateTempSubdirectory();
        try
        {
            if (definition is not null)
                File.WriteAllText(Path.Join(prefix.CreateSubdirectory("share/rmw_dds_common/msg").FullName, "Gid.msg"), definition);

            Assert.Equal(size, Distribution.IdSize(name => name == "ROS_DISTRO" ? distribution : $"/absent:{prefix.FullName}"));
        }
        finally
        {
            prefix.Delete(recursive: true);
        }
    }
}
