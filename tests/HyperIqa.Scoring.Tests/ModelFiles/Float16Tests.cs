using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests.ModelFiles;

public class Float16Tests
{
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(65531)]
    public void Every_value_widens_as_a_cast_does_whatever_the_length(int first)
    {
        Half[] halves =
            [.. Enumerable.Range(first, 65536 - first).Select(bits => BitConverter.UInt16BitsToHalf((ushort)bits))];

        Assert.Equal(halves.Select(half => Bits((float)half)), Float16.Widen(halves).Select(Bits));
    }

    // Bits tell the two zeros apart. One NaN is as good as another.
    private static int Bits(float value) => BitConverter.SingleToInt32Bits(float.IsNaN(value) ? float.NaN : value);
}
