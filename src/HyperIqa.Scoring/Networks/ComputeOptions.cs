namespace HyperIqa.Scoring.Networks;

/// <param name="Device">auto, cpu, cuda, cuda:N or mps.</param>
/// <param name="Threads">Null for all the processors.</param>
internal sealed record ComputeOptions(string Device = "auto", Precision Precision = Precision.Auto, int? Threads = null)
{
    public int ThreadCount => Threads ?? Environment.ProcessorCount;

    public static BiqaException UnknownDevice(string name) =>
        new($"\"{name}\" is not a device. Use auto, cpu, cuda, cuda:N or mps.");
}
