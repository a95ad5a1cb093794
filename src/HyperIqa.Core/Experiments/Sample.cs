namespace HyperIqa.Core.Experiments;

internal static class Sample
{
    /// <summary>At most <paramref name="most"/> items, spaced evenly from the first.</summary>
    public static IReadOnlyList<T> Evenly<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? items
        : [.. Enumerable.Range(0, most).Select(at => items[(int)((long)at * items.Count / most)])];
}
