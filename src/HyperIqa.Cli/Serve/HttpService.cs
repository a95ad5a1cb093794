using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Threading.RateLimiting;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace HyperIqa.Cli.Serve;

/// <param name="Megabytes">The most that one upload may have.</param>
/// <param name="Queue">How many uploads may be arriving, waiting or being scored.</param>
internal sealed record HttpLimits(ImageReadOptions Image, int Megabytes, int Queue);

/// <summary>Answers <c>POST /score</c> and <c>GET /health</c>.</summary>
internal sealed class HttpService(ServedModel model, HttpLimits limits) : IDisposable
{
    private const int MinBytesPerSecond = 4096;
    private const int BytesPerConnection = 256 << 10;

    // The uploads in memory may hold this much for each thread, or else twice the most that one may.
    private const long UploadMegabytesPerThread = 25;

    // Each thread has room to decode a phone's usual photo. Larger images take turns.
    private const int DecodingMegabytesPerThread = 160;

    private readonly UploadQueue queue = new(
        limits.Queue, 1_000_000 * Math.Max(UploadMegabytesPerThread * model.ImagesAtOnce, 2 * limits.Megabytes));

    private readonly ConcurrencyLimiter decoding =
        new(new() { PermitLimit = DecodingMegabytesPerThread * model.ImagesAtOnce, QueueLimit = int.MaxValue });

    /// <summary>Refuses a host's name, which the server would take for every address of the machine.</summary>
    public static string[] ParseUrls(string text)
    {
        var urls = text.Split(';', StringSplitOptions.TrimEntries);
        return Array.Find(urls, url => !IsExact(url)) is { } wrong
            ? throw new BiqaException(
                $"--urls has \"{wrong}\". Use http:// with an IP address and a port, such as http://127.0.0.1:8080.")
            : urls;

        static bool IsExact(string url) =>
            Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri is { Scheme: "http", PathAndQuery: "/" }
            && BindingAddress.Parse(url).Host is var host && (host == "localhost" || IPAddress.TryParse(host, out _));
    }

    /// <summary>Serves until Ctrl-C or SIGTERM, and then finishes the requests that are under way.</summary>
    public static void Run(ServedModel model, string[] urls, HttpLimits limits)
    {
        // The empty builder reads no settings from the environment or from files, so none can change the address.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls(urls).UseShutdownTimeout(TimeSpan.FromMinutes(5));
        builder.WebHost.UseSockets(sockets => sockets.MaxReadBufferSize = BytesPerConnection);
        builder.WebHost.ConfigureKestrel(server =>
        {
            // Upload has the limit. The server's own would drop the connection before a client could read the answer.
            server.Limits.MaxRequestBodySize = null;
            server.Limits.MinRequestBodyDataRate = new(MinBytesPerSecond, gracePeriod: TimeSpan.FromSeconds(5));
            server.Limits.MaxConcurrentConnections = 1000 + limits.Queue;
        });
        builder.Services.AddSingleton<IMemoryPoolFactory<byte>, SocketBlocks>();
        using var service = new HttpService(model, limits);
        using var app = builder.Build();
        app.Run(service.AnswerAsync);
        try
        {
            app.Start();
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            throw new BiqaException(
                $"cannot listen on {string.Join(';', urls)}: {error.GetBaseException().Message.TrimEnd('.')}. "
                + "Pass another address or port with --urls.",
                error);
        }
        Messages.Note($"Listening on {string.Join(' ', app.Urls)}");
        app.Lifetime.ApplicationStopping.Register(() => Messages.Note("Stopping once these requests are answered."));
        app.WaitForShutdown();
    }

    public void Dispose() => decoding.Dispose();

    private async Task AnswerAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        var upload = new Upload(queue, limits.Megabytes);
        JsonObject answer;
        try
        {
            answer = (request.Method, request.Path.Value) switch
            {
                ("POST", "/score") => await ScoreAsync(upload, context),
                ("GET" or "HEAD", "/health") => model.Describe(),
                _ => throw new BadHttpRequestException("POST an image to /score, or GET /health.", Status404NotFound),
            };
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            (response.StatusCode, answer) = Refuse(upload.Name, error);
        }
        finally
        {
            // A client that has its answer must find the room free for its next image.
            upload.Dispose();
        }
        if (response.StatusCode == Status503ServiceUnavailable)
            response.Headers.RetryAfter = "1";
        Log.Detail("Answered {Status} for {Path}", response.StatusCode, upload.Name);
        response.ContentType = "application/json";
        await response.WriteAsync(Table.Json(answer) + "\n");
        await response.CompleteAsync();
        model.CollectGarbage();

        // Many clients read no answer until they have sent everything, and the server would wait only five seconds.
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(Upload.MaxSeconds));
        await request.Body.CopyToAsync(Stream.Null, deadline.Token);
    }

    private async Task<JsonObject> ScoreAsync(Upload upload, HttpContext context)
    {
        await upload.ReceiveAsync(context.Request);
        using var image = OpenedImage.Open(upload.Bytes, upload.Name, limits.Image);
        var megabytes = Math.Clamp(image.DecodingBytes / 1_000_000, 1, DecodingMegabytesPerThread * model.ImagesAtOnce);
        using var turn = await decoding.AcquireAsync((int)megabytes, context.RequestAborted);
        if (megabytes > DecodingMegabytesPerThread)
            Garbage.Collect();
        return await model.RowAsync(ImageSource.Of(image), context.RequestAborted);
    }

    private (int Status, JsonObject Row) Refuse(string name, Exception error)
    {
        var (status, kind) = error switch
        {
            UnreadableImageException { Kind: ErrorKind.ImageTooLarge }
                or BadHttpRequestException { StatusCode: Status413PayloadTooLarge } =>
                (Status413PayloadTooLarge, ErrorKind.ImageTooLarge),
            UnreadableImageException { Kind: ErrorKind.UnsupportedImage } =>
                (Status415UnsupportedMediaType, ErrorKind.UnsupportedImage),
            UnreadableImageException image => (Status400BadRequest, image.Kind),
            BadHttpRequestException { StatusCode: Status503ServiceUnavailable } =>
                (Status503ServiceUnavailable, ErrorKind.DeviceUnavailable),
            BadHttpRequestException request => (request.StatusCode, ErrorKind.InvalidInput),
            _ => (Status500InternalServerError, ErrorKind.InvalidInput),
        };
        if (status == Status500InternalServerError)
            Messages.Error($"{name}: {error.Message}", error);
        return (status, model.ErrorRow(name, error, kind));
    }
}
