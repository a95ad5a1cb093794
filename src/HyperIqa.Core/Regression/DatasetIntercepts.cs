using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>Lets a regression give each data set a level of its own, since each had other raters.</summary>
internal static class DatasetIntercepts
{
    /// <param name="sets">Which data set each image is of.</param>
    /// <returns>
    /// [images, sets]: a column for the bias, which every image has, and one for the offset of each data set after the
    /// first, which scoring leaves out.
    /// </returns>
    public static Tensor Columns(int[] sets, int setCount)
    {
        var columns = nn.functional.one_hot(tensor(sets).@long(), setCount).to(ScalarType.Float32);
        columns.select(1, 0).fill_(1);
        return columns;
    }
}
