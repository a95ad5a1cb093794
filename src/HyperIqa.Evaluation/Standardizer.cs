namespace HyperIqa.Evaluation;

/// <summary>Maps numbers to mean 0 and deviation 1, so that a fit behaves the same on every scale.</summary>
/// <param name="Unit">A power of two near the largest value. In this unit no square overflows or vanishes.</param>
internal readonly record struct Standardizer(double Unit, double Mean, double Deviation)
{
    /// <param name="values">Finite, and not all the same.</param>
    public static Standardizer Of(double[] values)
    {
        var unit = Math.ScaleB(1, Math.ILogB(values.Max(Math.Abs)));
        var mean = values.Average(value => value / unit);
        return new(unit, mean, Math.Sqrt(values.Average(value => ((value / unit) - mean) * ((value / unit) - mean))));
    }

    public double Apply(double value) => ((value / Unit) - Mean) / Deviation;

    public double Undo(double standard) => ((standard * Deviation) + Mean) * Unit;
}
