using System.IO.Compression;

namespace HyperIqa.PlatformChecks.CudaFeed;

/// <summary>
/// Writes packages with the names and the layout of TorchSharp's CUDA packages, and a few bytes for each library. A
/// head package depends on many parts, each with the same notice. A large library is cut into fragments, which the
/// first build joins.
/// </summary>
internal static class StandInFeed
{
    private const string Version = "2.10.0";

    private static readonly Part[] Linux =
    [
        new(0, "libaoti_custom_ops.so libbackend_with_compiler.so libc10.so libc10_cuda.so libc10d_cuda_test.so "
            + "libcaffe2_nvrtc.so libcudart-c3a75b33.so.12 libcudnn.so.9 libcublas-031ce6c2.so.12 "
            + "libcudnn_engines_runtime_compiled.so.9 libcudnn_graph.so.9 libtorchbind_test.so libcudnn_ops.so.9 "
            + "libgomp-98b21ff3.so.1 libjitbackend_test.so libnnapi_backend.so libnvToolsExt-c498fcba.so.1 "
            + "libtorch_global_deps.so libcufile-2b2a5a42.so.0 libcufile_rdma-5257f22c.so.1 libcupti-fccdc5fc.so.12 "
            + "libnvperf_host-609f5406.so libtorch.so"),
        new(1, "libtorch_cpu.so"),
        new(6, "libtorch_cuda.so"),
        new(1, "libcudnn_engines_precompiled.so.9"),
        new(2, "libcublasLt-10b5e663.so.12"),
        new(0, "libcudnn_cnn.so.9 libcudnn_heuristic.so.9 libnvrtc-2bb82d1a.so.12 libtorch_python.so "
            + "libnvshmem_host-bb1c1ad4.so.3 libshm.so libnvrtc-builtins.so"),
        new(3, "libtorch_cuda_linalg.so"),
        new(1, "libcusparseLt-0bb86669.so.0"),
        new(1, "libcudnn_adv.so.9"),
    ];

    private static readonly Part[] Windows =
    [
        new(0, "c10.dll c10_cuda.dll caffe2_nvrtc.dll cublas64_12.dll cudart64_12.dll cudnn64_9.dll "
            + "cudnn_graph64_9.dll cudnn_engines_runtime_compiled64_9.dll nvrtc64_120_0.dll nvrtc64_120_0.alt.dll"),
        new(0, "cudnn_adv64_9.dll"),
        new(1, "cudnn_engines_precompiled64_9.dll"),
        new(0, "cufft64_11.dll cufftw64_11.dll cupti64_2025.1.1.dll"),
        new(2, "cublasLt64_12.dll"),
        new(0, "cusolverMg64_11.dll curand64_10.dll nvperf_host.dll libiomp5md.dll libiompstubs5md.dll "
            + "nvToolsExt64_1.dll"),
        new(1, "cusparse64_12.dll"),
        new(0, "zlibwapi.dll torch.dll torch_cpu.dll nvrtc-builtins64_128.dll cudnn_heuristic64_9.dll "
            + "nvJitLink_120_0.dll torch_global_deps.dll uv.dll cudnn_ops64_9.dll cudnn_cnn64_9.dll"),
        new(2, "torch_cuda.dll"),
        new(0, "cusolver64_11.dll"),
    ];

    public static void Write(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (var (platform, parts) in new[] { ("linux-x64", Linux), ("win-x64", Windows) })
        {
            var head = $"libtorch-cuda-12.8-{platform}";
            var ids = parts.SelectMany((part, index) => WritePart(folder, $"{head}-part{index + 1}", platform, part));
            WritePackage(folder, head, [], dependencies: [.. ids]);
        }
    }

    /// <returns>The ids of its packages.</returns>
    private static List<string> WritePart(string folder, string id, string platform, Part part)
    {
        var files = part.Libraries.Split(' ').ToDictionary(name => $"runtimes/{platform}/native/{name}", name => name);
        if (part.Fragments == 0)
            return [WritePackage(folder, id, files, [])];

        var library = files.Keys.Single();
        files[library + ".sha"] = "checksum";
        files[$"buildTransitive/netstandard2.0/{id}-primary.targets"] = JoiningTarget(id, library, part.Fragments);
        return
        [
            WritePackage(folder, $"{id}-primary", files, []),
            .. Enumerable.Range(1, part.Fragments).Select(number => WritePackage(
                folder,
                $"{id}-fragment{number}",
                new() { [$"fragments/{platform}/native/{part.Libraries}.fragment{number}"] = "more\n" },
                [])),
        ];
    }

    // It completes the library where it lies, at the point of the build where the real packages do.
    private static string JoiningTarget(string id, string library, int fragments) => $"""
        <Project>
          <Target Name="Join{id.Replace('.', '-')}" AfterTargets="ResolveReferences" BeforeTargets="PrepareForBuild">
            <WriteLinesToFile File="$(MSBuildThisFileDirectory)../../{library}" Overwrite="true"
                              Lines="joined from {fragments + 1} packages" />
          </Target>
        </Project>
        """;

    private static string WritePackage(
        string folder, string id, Dictionary<string, string> files, string[] dependencies)
    {
        var needs = dependencies.Select(other => $"""<dependency id="{other}" version="{Version}" />""");
        files["LICENSE-LIBTORCH.txt"] = "A stand-in for libtorch's notice.";
        files["lib/netstandard2.0/_._"] = "";
        files[$"{id}.nuspec"] = $"""
            <package xmlns="http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd">
              <metadata>
                <id>{id}</id>
                <version>{Version}</version>
                <authors>The biqa authors</authors>
                <description>A stand-in.</description>
                <dependencies><group targetFramework=".NETStandard2.0">{string.Concat(needs)}</group></dependencies>
              </metadata>
            </package>
            """;

        using var package = ZipFile.Open(Path.Combine(folder, $"{id}.{Version}.nupkg"), ZipArchiveMode.Create);
        foreach (var (name, text) in files)
        {
            using var entry = new StreamWriter(package.CreateEntry(name).Open());
            entry.Write(text);
        }
        return id;
    }

    /// <param name="Fragments">How many further packages hold the rest of its one library.</param>
    private sealed record Part(int Fragments, string Libraries);
}
