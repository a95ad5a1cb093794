using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Evaluation;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>Images whose patches are of one size, and so go through the network together.</summary>
/// <param name="Planes">Each [images, patches, height, width], the images' own detail first.</param>
internal sealed record PatchGroup(int[] Images, Tensor[] Planes);

/// <summary>What the two stages share. An epoch shows each image once as it is and once mirrored (§4.1).</summary>
internal abstract class PatchStage(TrainingJob job, PatchStageSettings settings, int images) : IStage
{
    private readonly EpochOrder order = new(2 * images, settings.Batch, job.Seed, settings.Name);
    private BoundedCache<Plane[]>? planes;
    private Prefetcher<Plane[][]>? batches;

    public string Name => settings.Name;

    public Optimisation Optimisation => settings.Optimisation;

    public int StepsPerEpoch => order.StepsPerEpoch;

    public int Steps =>
        (int)Math.Min((long)settings.Epochs * StepsPerEpoch, settings.MaxSteps > 0 ? settings.MaxSteps : int.MaxValue);

    public abstract double Rate(string parameter);

    public virtual void Prepare(bool resumed) => planes = new(
        image =>
        {
            using var scope = NewDisposeScope();
            return Read(image);
        },
        kept => kept.Sum(plane => plane.Bytes));

    public Tensor Loss(int step)
    {
        batches ??= new(ReadBatch, Steps);
        var groups = Draw(step, job.Compute.IsCpu ? ReadBatch(step) : batches.Take(step));
        var sum = stack(groups.Select(group => Loss(group) * group.Images.Length)).sum();
        return sum * (settings.LossWeight / groups.Sum(group => group.Images.Length));
    }

    public void Dispose() => planes = null;

    protected static bool IsOf(string part, string parameter) =>
        parameter.StartsWith($"{part}.", StringComparison.Ordinal);

    /// <returns>The image's detail, and any other that is cut with it.</returns>
    protected abstract Plane[] Read(int image);

    /// <returns>The mean over the group's images.</returns>
    protected abstract Tensor Loss(PatchGroup group);

    protected List<PatchGroup> Draw(int step) => Draw(step, ReadBatch(step));

    private Plane[][] ReadBatch(int step)
    {
        // The cache goes when the stage ends, which may be before a batch that was read ahead is done.
        var cache = planes!;
        var samples = order.Batch(step);
        return job.Compute.IsCpu
            ? Array.ConvertAll(samples, sample => cache[sample % images])
            : Workers.Map(samples.Length, job.Compute.Decoders, at => cache[samples[at] % images], default);
    }

    private List<PatchGroup> Draw(int step, Plane[][] batch)
    {
        var random = SeededRandom.For(job.Seed, $"{Name}.place", step);
        var samples = order.Batch(step).Zip(batch, (sample, whole) =>
        {
            var places = Places(whole[0], mirrored: sample >= images, random);
            return (Image: sample % images, Size: (places.Length, places[0].Width, places[0].Height),
                Cuts: Array.ConvertAll(whole, plane => plane.Cut(places)));
        });
        return
        [
            .. samples.GroupBy(sample => sample.Size, (_, alike) => new PatchGroup(
                [.. alike.Select(sample => sample.Image)],
                [
                    .. alike.First().Cuts.Select(
                        (_, plane) => stack(alike.Select(sample => sample.Cuts[plane])).to(job.Compute.Device)),
                ])),
        ];
    }

    /// <summary>
    /// Patches start at any pixel. If they started at cells, the network would find JPEG's blocks only where they line
    /// up with its strides, and call a photo clean once two columns were cropped from it.
    /// </summary>
    private Place[] Places(Plane image, bool mirrored, SeededRandom random)
    {
        var (width, height) = (Math.Min(settings.Patch, image.Width), Math.Min(settings.Patch, image.Height));
        var isWhole = (width, height) == (image.Width, image.Height);
        return
        [
            .. Enumerable.Range(0, isWhole ? 1 : settings.Patches).Select(_ => new Place(
                random.Next(image.Width - width + 1), random.Next(image.Height - height + 1), width, height, mirrored)),
        ];
    }
}
