using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Tests.Synthesis;

public sealed class SynthesiserTests : IDisposable, IProgressListener
{
    private static readonly SynthSettings Small = new() { PerReference = 3, Crop = 64 };
    private static readonly string[] Photos = [Repository.Sample("chelsea.png"), Repository.Sample("rocket.jpg")];

    private readonly TempFolder folder = new();
    private readonly CancellationTokenSource stop = new();
    private int stopAt = -1;

    public SynthesiserTests() => Libtorch.Load();

    public void Dispose()
    {
        folder.Dispose();
        stop.Dispose();
    }

    void IProgressListener.Note(string text)
    {
    }

    void IProgressListener.Report(string activity, int done, int total, double? loss)
    {
        if (done == stopAt)
            stop.Cancel();
    }

    [Fact]
    public void The_table_holds_what_the_agents_say_of_the_files()
    {
        Make("set", Photos[..1]);
        var set = SynthSet.Read(folder["set"]);
        RgbImage Pixels(SynthImage image) => ImageReader.Read(Path.Combine(set.Folder, image.Name));
        using var agents = new PreparedReference(Pixels(set.Images[0]), Metrics.Agents);
        Assert.Equal([0, 1, 2, 3], set.Images.Select(image => image.Steps.Count));
        Assert.All(set.Images, image => Assert.Equal(
            agents.Compare(Pixels(image)), image.Agents, (a, b) => Math.Abs(a - b) < 1e-5));
        Assert.All(set.Images.Skip(1), image => Assert.InRange(image.Agents[0], 0.1, 0.9999));
    }

    [Fact]
    public void Threads_order_shards_and_stops_change_no_byte()
    {
        Make("whole", Photos, workers: 2);

        Make("shards", Photos[1..], isWhole: false);
        Make("shards", Photos[..1], isWhole: false);
        Assert.Equal(2, Make("shards", [Photos[1], Photos[0]]).Kept);

        stopAt = 6;
        Assert.Throws<OperationCanceledException>(() => Make("stopped", Photos, cancel: stop.Token));
        Assert.Contains("not finished", Assert.Throws<BiqaException>(() => SynthSet.Read(folder["stopped"])).Message);
        Assert.Equal(1, Make("stopped", Photos).Kept);

        Assert.Equal(3 + (2 * 5), Contents("whole").Count);
        Assert.Equal(Contents("whole"), Contents("shards"));
        Assert.Equal(Contents("whole"), Contents("stopped"));
    }

    [Fact]
    public void Resuming_mends_a_lost_image_and_damaged_scores()
    {
        var images = Make("set", Photos).Images;
        var before = Contents("set");
        File.Delete(folder[$"set/{images[1].Name}"]);
        folder.Write($"set/{images[^1].Reference.Replace("pristine.png", "agents.json")}", "{\"pristine\": [1");
        Assert.Equal(0, Make("set", Photos).Kept);
        Assert.Equal(before, Contents("set"));
    }

    [Fact]
    public void Another_seed_gives_another_crop()
    {
        var source = SourceImage.Identify(Photos[0]);
        Assert.NotEqual(source.ReadReference(Small).Pixels, source.ReadReference(Small with { Seed = 1 }).Pixels);
    }

    [Fact]
    public void Unusable_files_are_named_and_a_copy_counts_once()
    {
        File.Copy(Photos[0], folder["=copy, é.png"]);
        var awkward = Repository.Fixture("awkward-images");
        string[] bad = [Path.Combine(awkward, "cut-short.jpg"), Path.Combine(awkward, "tiny.png")];
        var made = Make("set", [.. bad, Photos[0], .. Directory.GetFiles(folder.Root)]);
        Assert.Equal(bad, made.Failures, (file, message) => message.StartsWith(file, StringComparison.Ordinal));
        Assert.Equal(4, SynthSet.Read(folder["set"]).Images.Count);
    }

    [Fact]
    public void A_set_is_not_mixed_with_other_settings_references_or_files()
    {
        Make("set", Photos[..1]);
        var before = Contents("set");
        folder.Write("mine/notes.txt", "");
        Assert.Contains("seed was 0 and is now 1", Refusal(() => Make("set", Photos, Small with { Seed = 1 })));
        Assert.Contains("chelsea-", Refusal(() => Make("set", Photos[1..])));
        Assert.Contains("neither a set nor an empty folder", Refusal(() => Make("mine", Photos)));
        Assert.Equal(before, Contents("set"));

        static string Refusal(Action make) => Assert.Throws<BiqaException>(make).Message;
    }

    private SynthOutcome Make(
        string name, string[] files, SynthSettings? settings = null, int workers = 1, bool isWhole = true,
        CancellationToken cancel = default)
    {
        var synthesiser = new Synthesiser(new SynthFolder(folder[name]), settings ?? Small, workers, this);
        synthesiser.Start();
        var made = synthesiser.Make(files, isWhole, cancel);
        if (isWhole)
            synthesiser.Finish(made.Images, pairsPerReference: 9);
        return made;
    }

    private Dictionary<string, string> Contents(string name) =>
        Directory.GetFiles(folder[name], "*", SearchOption.AllDirectories).ToDictionary(
            path => Path.GetRelativePath(folder[name], path), path => Convert.ToBase64String(File.ReadAllBytes(path)));
}
