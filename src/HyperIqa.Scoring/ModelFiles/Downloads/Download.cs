using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;

namespace HyperIqa.Scoring.ModelFiles.Downloads;

/// <summary>Fetches one file over HTTP. After a break it goes on from the last byte, if the server can.</summary>
internal sealed record Download
{
    /// <summary>How many tries may fail in a row with nothing gained.</summary>
    public int Attempts { get; init; } = 4;

    /// <summary>The pause after the first failure. It doubles with each one.</summary>
    public TimeSpan FirstPause { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>How long the server may stay silent.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>The longest wait that a server may ask for.</summary>
    public TimeSpan LongestPause { get; init; } = TimeSpan.FromMinutes(5);

    public TimeSpan ProgressInterval { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>Is sent as a bearer token. HttpClient drops it at a redirect.</summary>
    public string? Token { get; init; }

    /// <exception cref="HttpRequestException">The file did not arrive whole. Gives the last cause.</exception>
    public void Run(Uri address, string sha256, Stream file, Action<string> note, CancellationToken cancel) =>
        Task.Run(() => RunAsync(address, sha256, file, note, cancel), cancel).GetAwaiter().GetResult();

    private async Task RunAsync(Uri address, string sha256, Stream file, Action<string> note, CancellationToken cancel)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !address.IsLoopback });
        client.DefaultRequestHeaders.UserAgent.Add(new ProductInfoHeaderValue("biqa", null));
        if (Token is not null)
            client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Token);
        long furthest = 0;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await ReceiveAsync(client, address, file, note, cancel);
                CheckHash(file, sha256);
                note($"  {Megabytes(file.Length)} MB received, with the right SHA-256");
                return;
            }
            catch (HttpRequestException error) when (MayPass(error.StatusCode))
            {
                if (file.Length > furthest)
                    (furthest, attempt) = (file.Length, 1);
                if (attempt == Attempts)
                    throw;
                var pause = FirstPause * (1 << (attempt - 1));
                if (error is BusyServerException { Wait: var wait } && wait > pause)
                    pause = wait <= LongestPause ? wait : throw new HttpRequestException(error.Message, error);
                note($"  {error.Message.TrimEnd('.')}; trying again ({attempt + 1} of {Attempts})");
                await Task.Delay(pause, cancel);
            }
        }
    }

    private async Task ReceiveAsync(
        HttpClient client, Uri address, Stream file, Action<string> note, CancellationToken cancel)
    {
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        if (file.Length > 0)
            request.Headers.Range = new RangeHeaderValue(file.Length, null);
        using var response = await FromServer(
            () => client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stall.Token));
        var status = response.StatusCode;
        if (!response.IsSuccessStatusCode && AskedWait(response) is { Ticks: > 0 } wait)
            throw new BusyServerException(status, wait);
        if (!response.IsSuccessStatusCode)
            throw new HttpRequestException($"the server answered {(int)status}", null, status);
        if (response.Content.Headers.ContentRange?.From != file.Length)
            file.SetLength(0);

        var total = file.Length + response.Content.Headers.ContentLength;
        await using var body = await response.Content.ReadAsStreamAsync(cancel);
        var buffer = new byte[1 << 16];
        var sinceNote = Stopwatch.StartNew();
        while (await FromServer(() => body.ReadAsync(buffer, stall.Token).AsTask()) is > 0 and var count)
        {
            if (Math.Max(total ?? 0, file.Length + count) > TensorFile.MaxBytes)
                throw new HttpRequestException("the file is over the limit of 1 GiB", null, status);
            await file.WriteAsync(buffer.AsMemory(0, count), cancel);
            if (sinceNote.Elapsed < ProgressInterval)
                continue;
            note($"  {Megabytes(file.Length)}{(total is { } all ? $" of {Megabytes(all)}" : "")} MB");
            sinceNote.Restart();
        }

        // Keeps a fault of the network, which is worth another try, apart from a full disk, which is not.
        async Task<T> FromServer<T>(Func<Task<T>> receive)
        {
            try
            {
                stall.CancelAfter(StallTimeout);
                return await receive();
            }
            catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
            {
                throw new HttpRequestException("the server does not answer");
            }
            catch (IOException error)
            {
                throw new HttpRequestException("the connection broke", error);
            }
        }
    }

    private static void CheckHash(Stream file, string expected)
    {
        file.Position = 0;
        var actual = Convert.ToHexStringLower(SHA256.HashData(file));
        if (actual == expected)
            return;
        file.SetLength(0);
        throw new HttpRequestException($"what arrived has the SHA-256 {actual}, not {expected}");
    }

    // A date is counted from the server's own clock.
    private static TimeSpan? AskedWait(HttpResponseMessage response) =>
        response.Headers.RetryAfter?.Delta
        ?? (response.Headers.RetryAfter?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow))
        ?? UntilQuotaReset(response);

    // Hugging Face sends RateLimit: "resolvers";r=0;t=55 with every answer. r requests are left for t seconds.
    private static TimeSpan? UntilQuotaReset(HttpResponseMessage response)
    {
        if (response.StatusCode != HttpStatusCode.TooManyRequests
            || !response.Headers.TryGetValues("RateLimit", out var lines))
        {
            return null;
        }
        return lines.SelectMany(line => line.Split(','))
            .Where(quota => Parameter(quota, "r") is null or 0)
            .Max(quota => Parameter(quota, "t")) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

        static int? Parameter(string quota, string name) => quota.Split(';', StringSplitOptions.TrimEntries)
            .Select(pair => pair.Split('=') is [var key, var text] && key == name && int.TryParse(text, out var value)
                ? value
                : (int?)null)
            .Max();
    }

    private static bool MayPass(HttpStatusCode? status) =>
        status is null or HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests
            or >= HttpStatusCode.InternalServerError;

    private static long Megabytes(long bytes) => (bytes + 500_000) / 1_000_000;

    private sealed class BusyServerException(HttpStatusCode status, TimeSpan wait) : HttpRequestException(
        $"the server answered {(int)status}, and asks for a wait of {Math.Ceiling(wait.TotalSeconds)} s", null, status)
    {
        public TimeSpan Wait { get; } = wait;
    }
}
