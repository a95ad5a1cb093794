namespace HyperIqa.Benchmarks.Speed;

/// <summary>Prints each figure as soon as it is known.</summary>
/// <param name="judges">Whether the figures are good enough to hold against their targets.</param>
internal sealed class Report(bool judges)
{
    public bool AllMet { get; private set; } = true;

    public static void Section(string title) => Console.WriteLine($"\n{title}");

    public static void Figure(string name, double value, string unit, string note = "") =>
        Console.WriteLine($"  {name,-52}{value.ToString(value < 100 ? "0.000" : "0"),8} {unit,-9}{note}".TrimEnd());

    public void AtLeast(string name, double value, string unit, double target) =>
        Judge(name, value, unit, $"at least {target}", value >= target);

    public void AtMost(string name, double value, string unit, double target) =>
        Judge(name, value, unit, $"at most {target}", value <= target);

    private void Judge(string name, double value, string unit, string target, bool isMet)
    {
        Figure(name, value, unit, $"target: {target}{(!judges ? "" : isMet ? ", met" : ", MISSED")}");
        AllMet &= isMet || !judges;
    }
}
