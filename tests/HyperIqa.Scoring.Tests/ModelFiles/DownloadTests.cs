using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using HyperIqa.Scoring.ModelFiles.Downloads;
using static HyperIqa.Scoring.Tests.ModelFiles.LoopbackServer;

namespace HyperIqa.Scoring.Tests.ModelFiles;

public sealed class DownloadTests : IDisposable
{
    private const string Content = "0123456789";
    private readonly TempFolder cache = new();
    private readonly ConcurrentQueue<string> notes = [];

    private string Cached => cache["tiny.safetensors"];

    public void Dispose() => cache.Dispose();

    [Fact]
    public void A_file_is_downloaded_once_with_progress()
    {
        using var server = new LoopbackServer(Reply(200, Content));

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));
        Assert.Equal(Cached, Fetch(server));

        Assert.Single(server.Requests);
        Assert.Contains("  0 of 0 MB", notes);
    }

    [Fact]
    public void A_redirect_is_followed()
    {
        using var server = new LoopbackServer(Reply(302, headers: "Location: /elsewhere\r\n"), Reply(200, Content));

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));
        Assert.StartsWith("GET /elsewhere ", server.Requests[1]);
    }

    [Fact]
    public void A_busy_server_and_wrong_content_are_tried_again()
    {
        using var server = new LoopbackServer(Reply(503), Reply(200, "a login page"), Reply(200, Content));

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));
    }

    [Theory]
    [InlineData("Retry-After: 1\r\n")]
    [InlineData("RateLimit: \"resolvers\";r=0;t=1\r\n")]
    [InlineData("ratelimit: \"daily\";r=7;t=9000, \"api\"; r=0; t=1, \"other\";t=soon\r\n")]
    [InlineData("Date: Tue, 01 Jan 2030 00:00:00 GMT\r\nRetry-After: Tue, 01 Jan 2030 00:00:01 GMT\r\n")]
    public void A_server_that_asks_for_a_wait_gets_it(string headers)
    {
        using var server = new LoopbackServer(Reply(429, headers: headers), Reply(200, Content));
        var clock = Stopwatch.StartNew();

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));

        Assert.True(clock.Elapsed.TotalSeconds > 0.9, $"{clock.Elapsed}");
        Assert.Contains(notes, note => note.Contains("asks for a wait of 1 s", StringComparison.Ordinal));
    }

    [Fact]
    public void A_long_wait_is_reported_and_not_sat_out()
    {
        using var server = new LoopbackServer(Reply(429, headers: "Retry-After: 3600\r\n"));

        Assert.Contains("a wait of 3600 s", Assert.Throws<BiqaException>(() => Fetch(server)).Message);
        Assert.Single(server.Requests);
    }

    [Theory]
    [InlineData(206, "6789", "Content-Range: bytes 6-9/10\r\n")]
    [InlineData(200, Content, "")]
    public void A_broken_download_goes_on_or_starts_again_as_the_server_allows(int status, string body, string headers)
    {
        using var server = new LoopbackServer(Reply(200, Content)[..^4], Reply(status, body, headers));

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));
        Assert.Equal(2, server.Requests.Count);
        Assert.Contains("Range: bytes=6-", server.Requests[1]);
    }

    [Theory]
    [InlineData(404, "the server answered 404", 1)]
    [InlineData(500, "the server answered 500", 4)]
    [InlineData(200, "SHA-256", 4)]
    public void A_failure_says_what_to_fetch_and_where_to_put_it(int status, string cause, int requests)
    {
        using var server = new LoopbackServer(Reply(status, "something else"));

        var message = Assert.Throws<BiqaException>(() => Fetch(server)).Message;

        Assert.All(
            [cause, $"{server.Address}/tiny", cache.Root, "tiny.safetensors"], part => Assert.Contains(part, message));
        Assert.Equal(requests, server.Requests.Count);
        Assert.Equal([Cached + ".lock"], Directory.GetFiles(cache.Root));
    }

    [Fact]
    public void NIQE_says_which_file_to_put_where_until_its_download_works()
    {
        var parameters = File.ReadAllBytes(MadeUpNiqe.Write(cache["source/any.mat"]));
        using var server = new LoopbackServer(Reply(404), Reply(200, Encoding.Latin1.GetString(parameters)));
        var store = new DownloadCache(cache.Root);
        var file = NiqeDownload.File with
        {
            Address = $"{server.Address}/modelparameters.mat",
            Sha256 = Convert.ToHexStringLower(SHA256.HashData(parameters)),
        };

        var error = Assert.Throws<BiqaException>(() => store.Fetch(file, notes.Enqueue, default));
        using var model = QualityModel.Load(store.Fetch(file, notes.Enqueue, default));

        Assert.Equal(
            $"NIQE's parameter file cannot be downloaded: the server answered 404. Fetch {file.Address} some other "
            + $"way, and put it in the folder {cache.Root} under the name niqe-modelparameters.mat",
            error.Message);
        Assert.Equal(MadeUpNiqe.Coffee, model.Score(Repository.Sample("coffee.png")), 1e-3);
    }

    [Fact]
    public void A_download_that_keeps_breaking_goes_on_for_as_long_as_it_gains()
    {
        var replies = Enumerable.Range(0, 10).Select(
            at => Reply(206, Content[at..], $"Content-Range: bytes {at}-9/10\r\n")[..^(9 - at)]);
        using var server = new LoopbackServer([.. replies]);

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));
        Assert.Equal(10, server.Requests.Count);
    }

    [Fact]
    public void The_hubs_token_goes_to_its_mirror_and_not_to_a_redirect_or_another_server()
    {
        using var server = new LoopbackServer(Reply(302, headers: "Location: /elsewhere\r\n"), Reply(200, Content));
        var store = new DownloadCache(cache.Root) { Mirror = server.Address, HubToken = "made-up" };

        store.Fetch(Tiny(server) with { Address = $"{PublishedFile.Hub}/tiny" }, notes.Enqueue, default);
        store.Fetch(Tiny(server) with { FileName = "other" }, notes.Enqueue, default);

        Assert.Equal([true, false, false], server.Requests.Select(request => request.Contains("Bearer made-up")));
    }

    [Fact]
    public void A_silent_server_is_given_up()
    {
        using var server = new LoopbackServer("");
        var download = new Download { Attempts = 1, StallTimeout = TimeSpan.FromMilliseconds(100) };
        var store = new DownloadCache(cache.Root) { Download = download };

        var error = Assert.Throws<BiqaException>(() => store.Fetch(Tiny(server), notes.Enqueue, default));

        Assert.Contains("does not answer", error.Message);
    }

    [Fact]
    public void Cancelling_leaves_no_part_behind()
    {
        using var server = new LoopbackServer("");
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));

        Assert.ThrowsAny<OperationCanceledException>(
            () => new DownloadCache(cache.Root).Fetch(Tiny(server), notes.Enqueue, soon.Token));
        Assert.Equal([Cached + ".lock"], Directory.GetFiles(cache.Root));
    }

    [Fact]
    public void Offline_only_a_file_put_in_the_cache_is_used()
    {
        using var server = new LoopbackServer(Reply(200, Content));
        var store = new DownloadCache(cache.Root) { Offline = true };

        var error = Assert.Throws<BiqaException>(() => store.Fetch(Tiny(server), notes.Enqueue, default));
        File.WriteAllText(Cached, Content);

        Assert.Contains(cache.Root, error.Message);
        Assert.Equal(Cached, store.Fetch(Tiny(server), notes.Enqueue, default));
        Assert.Empty(server.Requests);
    }

    [Fact]
    public void A_damaged_file_in_the_cache_is_replaced()
    {
        using var server = new LoopbackServer(Reply(200, Content));
        File.WriteAllText(Cached, "01234");

        Assert.Equal(Content, File.ReadAllText(Fetch(server)));
        Assert.Contains(notes, note => note.Contains("is damaged"));
    }

    [Fact]
    public void It_waits_for_another_download_and_uses_that_file()
    {
        using var server = new LoopbackServer(Reply(500));
        using var other = new FileStream(Cached + ".lock", FileMode.Create, FileAccess.Write, FileShare.None);

        var path = new DownloadCache(cache.Root).Fetch(Tiny(server), FinishTheOther, default);

        Assert.Equal(Content, File.ReadAllText(path));
        Assert.Empty(server.Requests);

        void FinishTheOther(string note)
        {
            Assert.StartsWith("Waiting", note);
            File.WriteAllText(Cached, Content);
            other.Dispose();
        }
    }

    private static PublishedFile Tiny(LoopbackServer server) => new(
        "tiny", $"{server.Address}/tiny", "tiny.safetensors",
        Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(Content))));

    private string Fetch(LoopbackServer server)
    {
        var download = new Download { FirstPause = TimeSpan.Zero, ProgressInterval = TimeSpan.Zero };
        return new DownloadCache(cache.Root) { Download = download }.Fetch(Tiny(server), notes.Enqueue, default);
    }
}
