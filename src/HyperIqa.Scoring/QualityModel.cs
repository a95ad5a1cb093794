using System.Diagnostics;
using System.Runtime.CompilerServices;
using HyperIqa.Data.Datasets;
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
    private readonly string name;
    private readonly IImageScorer scorer;
    private readonly QualityModelOptions options;
    private readonly ImageReadOptions limits;
    private readonly ScoringThreads threads;
    private readonly SemaphoreSlim slots;
    private bool disposed;

    /// <summary>For a model whose file has been read.</summary>
    internal QualityModel(ModelFile model, QualityModelOptions options)
    {
        var compute = new ComputeOptions(options.Device, options.Precision, options.Threads);
        compute.RequireKnownDevice();
        var scoring = options.Scoring ?? new ScoringOptions
        {
            ShortSide = options.Size,
            Fast = options.Fast,
            LooksAtFullSize = options.ExplainAtFullSize,
            Limits = new() { MaxMegapixels = options.MaxMegapixels, LimitOption = nameof(options.MaxMegapixels) },
        };
        var kind = ModelKinds.Check(model, scoring.Fast);
        Traits = kind.Describe(model);
        if (options.Map && !Traits.HasMap)
        {
            throw new BiqaException(
                $"{model.Name}: {model.Info.Method} models score only whole images, so they give no map. "
                + "Leave out --map, or use another model.");
        }
        name = model.Name;
        Info = model.Info;
        this.options = options;
        limits = scoring.Limits;
        scorer = kind.Open(model, compute, scoring);
        threads = new ScoringThreads(scorer.Engine, compute.ThreadCount, options.Process);
        slots = new SemaphoreSlim(ImagesAtOnce);
    }

    internal QualityModel(ModelFile model, ComputeOptions compute, ScoringOptions? scoring, ProcessPlan? plan = null)
        : this(model, new QualityModelOptions
        {
            Device = compute.Device,
            Precision = compute.Precision,
            Threads = compute.Threads,
            Scoring = scoring,
            Process = plan,
        })
    {
    }

    /// <summary>Whether a better photo gets a higher score.</summary>
    public bool HigherIsBetter => Info.Scale.HigherIsBetter;

    /// <summary>A model that does not can still call an image <see cref="Fault.Small"/>.</summary>
    public bool KnowsFaults => Traits.KnowsFaults;

    /// <summary>About options that this model cannot follow, or that harm its scores.</summary>
    public IReadOnlyList<string> Warnings => scorer.Warnings;

    internal ModelInfo Info { get; }

    internal ModelTraits Traits { get; }

    internal int ImagesAtOnce => threads.ImagesAtOnce;

    internal int Workers => scorer.Engine.Workers;

    internal string Device => scorer.Engine.Device;

    internal string Precision => scorer.Engine.Precision;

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

    /// <inheritdoc cref="IImageScorer.MovesScale"/>
    internal bool MovesScale(int width, int height) => scorer.MovesScale(width, height);

    /// <inheritdoc cref="IImageScorer.Measure"/>
    internal Dictionary<string, double>? Measure(string path, string reference) => scorer.Measure(path, reference);

    /// <summary>Scores a data set's row, from stored features or beside its reference where the model does.</summary>
    internal ImageScore Score(RatedImage row) => scorer.ScoreRow(row) is { } score
        ? Checked(score)
        : DeviceSlot.GiveUp(() => Assess(ImageSource.FromFile(row.Path)).Details);

    /// <summary>Scores an image at once, without waiting for a slot.</summary>
    internal QualityResult Assess(ImageSource source, bool map, bool explain, CancellationToken cancel)
    {
        using var own = source.Opened is null ? source.Open(limits) : null;
        var image = source.Opened ?? own!;
        var decoding = new Stopwatch();
        var result = image.IsLarge ? threads.OneAtATime(ScoreFrames, cancel) : ScoreFrames();
        result.Frames = image.FrameCount;
        result.Warnings = [.. image.Warnings];
        result.Decoding = decoding.Elapsed;
        return result;

        QualityResult ScoreFrames() =>
            source.Frame is { } frame ? ScoreFrame(frame)
            : image.Durations is { } durations ? FramePooling.LowerQuartile(durations, ScoreFrame, Merit)
            : FramePooling.WorstPage(Enumerable.Range(0, image.FrameCount).Select(ScoreFrame), Merit);

        QualityResult ScoreFrame(int frame) => image.AtFrame(frame, () =>
        {
            decoding.Start();
            var input = scorer.Read(size => image.Read(size, frame), limits, explain) with { Name = image.Name };
            decoding.Stop();
            cancel.ThrowIfCancellationRequested();
            var score = Checked(threads.Run(() => scorer.Score(input, map, explain, cancel), image.IsLarge));
            return new QualityResult(score with { Width = input.Image.Width, Height = input.Image.Height })
            {
                Frame = frame + 1,
                SeenSide = input.SeenSide,
                Pixels = options.Process is null ? null : input.Image.Pixels,
            };
        });

        double Merit(QualityResult frame) => HigherIsBetter ? frame.Score : -frame.Score;
    }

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
            var model = ModelReader.Read(path);
            ModelKinds.Check(model);
            return model;
        }
        catch (BiqaException error) when (error.Kind == ErrorKind.InvalidInput)
        {
            throw new BiqaException(error.Message, error) { Kind = ErrorKind.InvalidModel };
        }
    }

    private ImageScore Checked(ImageScore score) => score.IsFinite
        ? score
        : throw new BiqaException($"{name}: it gives a score that is not a number. {ModelFile.Damaged}");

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
            return Assess(image, options.Map, options.Explain, cancel);
        }
        finally
        {
            slots.Release();
        }
    }
}
