using HyperIqa.Benchmarks;
using HyperIqa.Core.Runtime;

Allocator.KeepFreedMemory();
Libtorch.Load();
Compute.UseThreads(1);
return MetricBenchmark.Run() ? 0 : 1;
