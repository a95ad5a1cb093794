using System.Runtime.CompilerServices;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa;

/// <summary>Tells how good a photo looks to people. Several threads may score with one model at once.</summary>
/// <example>
/// <code>
/// using var model = QualityModel.Load();
/// Console.WriteLine(model.Score("photo.jpg"));
/// </code>
/// </example>
public sealed class QualityModel : IDisposable
{
    private readonly Scorer scorer;
    private readonly QualityModelOptions options;
    private readonly ImageReadOptions limits;
    private readonly ScoringThreads threads;
    private readonly SemaphoreSlim slots;
    private bool disposed;

    /// <summary>For the command, which reads the file while it parses its arguments.</summary>
    internal QualityModel(ModelFile model, QualityModelOptions options)
    {
        if (options.Map && !ModelKinds.Of(model).Describe(model).HasMap)
        {
            throw new BiqaException(
                $"{model.Name}: {model.Info.Method} models score only whole images, so they give no map. "
                + "Leave out --map, or use another model.");
        }
        var compute = new ComputeOptions(options.Device, options.Precision, options.Threads);
        var scoring = options.Scoring ?? new ScoringOptions
        {
            ShortSide = options.Size,
            Fast = options.Fast,
            Limits = new() { MaxMegapixels = options.MaxMegapixels, LimitOption = nameof(options.MaxMegapixels) },
        };
        this.options = options;
        limits = scoring.Limits;
        scorer = new Scorer(model, compute, scoring);
        threads = new ScoringThreads(scorer, compute.ThreadCount, options.Process);
        slots = new SemaphoreSlim(ImagesAtOnce);
    }

    /// <summary>Whether a better photo gets a higher score.</summary>
    public bool HigherIsBetter => scorer.Info.Scale.HigherIsBetter;

    /// <summary>A model that does not can still call an image <see cref="Fault.Small"/>.</summary>
    public bool KnowsFaults => scorer.Traits.KnowsFaults;

    /// <summary>About options that this model cannot follow, or that harm its scores.</summary>
    public IReadOnlyList<string> Warnings => scorer.Warnings;

    /// <summary>How many threads it takes to keep it busy.</summary>
    internal int ImagesAtOnce => threads.ImagesAtOnce;

    /// <inheritdoc cref="Scorer.Device"/>
    internal string Device => scorer.Device;

    /// <inheritdoc cref="Scorer.Precision"/>
    internal string Precision => scorer.Precision;

    /// <inheritdoc cref="Scorer.PatchSize"/>
    internal int PatchSize => scorer.PatchSize;

    /// <summary>Opens the built-in model, which scores from 0 to 100, higher for better.</summary>
    /// <exception cref="BiqaException">The model is missing.</exception>
    public static QualityModel Load() => Open(new QualityModelOptions());

    /// <summary>
    /// Opens a model, named as in <see cref="QualityModelOptions.Path"/>. A float network runs on CUDA if it is there,
    /// and otherwise on the CPU.
    /// </summary>
    /// <exception cref="BiqaException">The file is not a model, or it needs libtorch and that is missing.</exception>
    public static QualityModel Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Open(new QualityModelOptions { Path = path });
    }

    /// <summary>Opens a model, with options.</summary>
    /// <exception cref="BiqaException">The file is not a model, or the device cannot be used.</exception>
    public static QualityModel Open(QualityModelOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Check(options);
        return new QualityModel(ReadModel(options.Path), options);
    }

    /// <summary>Scores an image file.</summary>
    /// <exception cref="BiqaException">The file is missing, damaged, too large or not an image.</exception>
    public double Score(string path) => Assess(ImageSource.FromFile(path)).Score;

    /// <summary>Scores the contents of an image file, such as an upload.</summary>
    /// <exception cref="BiqaException">The bytes are damaged, too large or not an image.</exception>
    public double Score(ReadOnlyMemory<byte> file) => Assess(ImageSource.FromBytes(file)).Score;

    /// <summary>Scores an image on the calling thread.</summary>
    /// <exception cref="BiqaException">The image cannot be used. Its kind says why.</exception>
    public QualityResult Assess(ImageSource image)
    {
        ArgumentNullException.ThrowIfNull(image);
        ObjectDisposedException.ThrowIf(disposed, this);
        var whole = image.ReceiveAsync(options.MaxStreamBytes, CancellationToken.None).GetAwaiter().GetResult();
        slots.Wait();
        return ScoreInSlot(whole, CancellationToken.None);
    }

    /// <summary>
    /// Scores an image on the thread pool. If it is cancelled, it stops before the next tile of the image.
    /// </summary>
    /// <exception cref="BiqaException">The image cannot be used. Its kind says why.</exception>
    public async Task<QualityResult> AssessAsync(ImageSource image, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ObjectDisposedException.ThrowIf(disposed, this);
        var whole = await image.ReceiveAsync(options.MaxStreamBytes, cancellationToken).ConfigureAwait(false);
        await slots.WaitAsync(cancellationToken).ConfigureAwait(false);
        return await Task.Run(() => ScoreInSlot(whole, cancellationToken), CancellationToken.None)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Scores several images at once, and gives them back in their order. One that cannot be read does not stop the
    /// rest.
    /// </summary>
    /// <param name="images">Only a few are taken from it ahead of the results, so it may be endless.</param>
    /// <param name="cancellationToken">As for <see cref="AssessAsync"/>.</param>
    public async IAsyncEnumerable<QualityOutcome> AssessManyAsync(
        IEnumerable<ImageSource> images, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(images);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var running = new Queue<Task<QualityOutcome>>();
        try
        {
            foreach (var image in images)
            {
                running.Enqueue(OutcomeOf(image, stop.Token));
                if (running.Count > ImagesAtOnce)
                    yield return await running.Dequeue().ConfigureAwait(false);
            }
            while (running.Count > 0)
                yield return await running.Dequeue().ConfigureAwait(false);
        }
        finally
        {
            // The caller may dispose of the model next, so nothing may still be scoring.
            await stop.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(running.Cast<Task>()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Frees the model's memory, once the images that are being scored are done.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, true))
            return;
        for (var slot = 0; slot < ImagesAtOnce; slot++)
            slots.Wait();
        threads.Dispose();
        scorer.Dispose();

        // Calls that are still waiting get a slot, and find the model disposed of.
        slots.Release(ImagesAtOnce);
    }

    /// <inheritdoc cref="Scorer.MovesScale"/>
    internal bool MovesScale(int width, int height) => scorer.MovesScale(width, height);

    private static void Check(QualityModelOptions options)
    {
        ArgumentException.ThrowIfNullOrEmpty(options.Device);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Size ?? 1, nameof(options.Size));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Size ?? 1, Preprocessing.MaxSide, nameof(options.Size));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads ?? 1, nameof(options.Threads));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxStreamBytes);
        if (options.MaxMegapixels is not > 0)
            throw new ArgumentOutOfRangeException(nameof(options), "MaxMegapixels must be more than 0.");
    }

    private static ModelFile ReadModel(string? path)
    {
        try
        {
            var model = path is null ? ModelReader.ReadBuiltin() : ModelReader.Read(path);
            ModelKinds.Check(model);
            return model;
        }
        catch (BiqaException error) when (error.Kind == ErrorKind.InvalidInput)
        {
            throw new BiqaException(error.Message, error) { Kind = ErrorKind.InvalidModel };
        }
    }

    private async Task<QualityOutcome> OutcomeOf(ImageSource image, CancellationToken cancel)
    {
        try
        {
            return new QualityOutcome(image, await AssessAsync(image, cancel).ConfigureAwait(false), error: null);
        }
        catch (UnreadableImageException error)
        {
            return new QualityOutcome(image, result: null, error);
        }
    }

    /// <summary>Scores in the slot that the caller has waited for, and gives it back.</summary>
    private QualityResult ScoreInSlot(ImageSource image, CancellationToken cancel)
    {
        try
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            return threads.Score(image, limits, options.Map, options.Explain, cancel);
        }
        finally
        {
            slots.Release();
        }
    }
}
