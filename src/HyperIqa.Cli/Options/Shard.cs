using System.Globalization;

namespace HyperIqa.Cli.Options;

/// <summary>
/// Every <paramref name="Count"/>th image, so that the shares are even and need no word between them.
/// </summary>
/// <param name="Number">From 1.</param>
internal sealed record Shard(int Number, int Count)
{
    public static Shard Whole { get; } = new(1, 1);

    /// <summary>Null unless the text is I/N with I from 1 to N.</summary>
    public static Shard? Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, NumberStyles.None, null, out var number)
        && int.TryParse(second, NumberStyles.None, null, out var count)
        && number >= 1 && number <= count
            ? new Shard(number, count)
            : null;

    /// <param name="index">An image's place among all the inputs, from 0.</param>
    public bool Holds(int index) => index % Count == Number - 1;

    public IEnumerable<T> Take<T>(IEnumerable<T> all) => all.Where((_, index) => Holds(index));
}
