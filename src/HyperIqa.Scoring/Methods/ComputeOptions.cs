namespace HyperIqa.Scoring.Methods;

/// <param name="Device">auto, cpu, cuda, cuda:N or mps.</param>
/// <param name="Threads">Null for all the processors.</param>
internal sealed record ComputeOptions(string Device = "auto", Precision Precision = Precision.Auto, int? Threads = null)
{
    public int ThreadCount => Threads ?? Environment.ProcessorCount;

    /// <summary>In lower case.</summary>
    public string DeviceName => Device.ToLowerInvariant();

    public void RequireKnownDevice()
    {
        if (DeviceName.Split(':') is not (["auto" or "cpu" or "cuda" or "mps"] or ["cuda", _]))
            throw UnknownDevice(Device);
    }

    /// <summary>The warning for a method that has no choice of precision.</summary>
    public static string UnusedPrecision(string method, string always) =>
        $"a {method} model always computes in {always}, so the precision that was asked for does nothing.";

    public static BiqaException UnknownDevice(string name) =>
        new($"\"{name}\" is not a device. Use auto, cpu, cuda, cuda:N or mps.");
}
