using HyperIqa.Benchmarks;
using HyperIqa.Core.Runtime;

ProcessTuning.Apply();
Libtorch.Load();
Compute.UseThreads(1);
return MetricBenchmark.Run() ? 0 : 1;
