using MaCbs.Ros.Messages;
using nav_msgs.msg;
using rcl_interfaces.msg;
using ROS2;
using std_msgs.msg;

namespace MaCbs.Ros.Tests;

public class CdrTests
{
    [Theory]
    [InlineData("00010000 02010000 04030000 03000000 686900")]
    [InlineData("00000000 00000102 00000304 00000003 686900")]
    [InlineData("00010001 02010000 04030000 03000000 686900 00")]
    public void Both_byte_orders_and_trailing_padding_read_alike(string hex)
    {
        var header = new CdrReader(Bytes(hex)).Message<Header>();

        Assert.Equal((0x102, 0x304u, "hi"), (header.Stamp.Sec, header.Stamp.Nanosec, header.FrameId));
    }

    [Theory]
    [InlineData("0001", "but has 2")]
    [InlineData("00070000 00000000", "not plain CDR")]
    [InlineData("00010000 00000000 0000", "before its last field")]
    [InlineData("00010000 00000000 00000000 ffffffff 00", "a length of 4294967295")]
    [InlineData("00010000 00000000 00000000 02000000 6869", "closing zero")]
    public void A_malformed_sample_is_refused_with_the_cause(string hex, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Samples.Decode(typeof(Header), Bytes(hex))).Message);

    [Fact]
    public void A_sample_with_too_many_elements_is_refused()
    {
        var sample = Samples.Encode(new ParameterValue { StringArrayValue = [.. Enumerable.Repeat("", CdrReader.MaxObjects + 1)] });

        Assert.Contains("elements", Assert.Throws<InvalidDataException>(() => Samples.Decode(typeof(ParameterValue), sample)).Message);
    }

    [Fact]
    public void A_fixed_array_of_the_wrong_length_is_not_written() =>
        Assert.Throws<ArgumentException>(() => Samples.Encode(new Odometry { Pose = { Covariance = [1] } }));

    [Fact]
    public void Every_message_reads_back_and_no_part_of_it_passes_for_the_whole()
    {
        var random = new Random(1);
        Assert.All(Samples.Types, type =>
        {
            var message = (IRosMessage)Samples.Random(type, random);
            var sample = Samples.Encode(message);

            Assert.Equivalent(message, Samples.Decode(type, sample), strict: true);
            for (var length = 0; length < sample.Length; length++)
                Assert.Throws<InvalidDataException>(() => Samples.Decode(type, sample[..length]));
        });
    }

    [Fact]
    public void A_damaged_sample_is_read_or_refused_in_memory_proportional_to_its_size()
    {
        var random = new Random(2);
        foreach (var type in Samples.Types.SelectMany(type => Enumerable.Repeat(type, 100)))
        {
            var sample = Samples.Encode((IRosMessage)Samples.Random(type, random));
            sample[random.Next(sample.Length)] = (byte)random.Next(256);
            var before = GC.GetAllocatedBytesForCurrentThread();

            var fault = Record.Exception(() => Samples.Decode(type, sample));

            Assert.True(fault is null or InvalidDataException, $"{type}: {fault}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000 + (20 * sample.Length));
        }
    }

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));
}
