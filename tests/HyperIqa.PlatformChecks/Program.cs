using HyperIqa.PlatformChecks.CudaFeed;
using HyperIqa.PlatformChecks.Imports;
using HyperIqa.PlatformChecks.PretendGpu;

switch (args)
{
    case ["imports", var platform, var folder]:
        var faults = ImportCheck.Run(platform, folder);
        faults.ForEach(Console.WriteLine);
        return faults.Count == 0 ? 0 : 1;
    case ["cuda-feed", var folder]:
        StandInFeed.Write(folder);
        return 0;
    case ["pretend-gpu", var program, var folder]:
        Wrappers.Write(program, folder);
        return 0;
    case ["siglip", var file]:
        RandomSiglip.Write(file);
        return 0;
    default:
        Console.Error.WriteLine(
            "usage: imports PLATFORM FOLDER | cuda-feed FOLDER | pretend-gpu PROGRAM FOLDER | siglip FILE");
        return 2;
}
