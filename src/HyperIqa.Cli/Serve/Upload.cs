using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.WebUtilities;

namespace HyperIqa.Cli.Serve;

/// <summary>The image of one request: its body, or its form's one file. It is held in memory, never on disk.</summary>
internal sealed class Upload(UploadQueue queue, int maxMegabytes) : IDisposable
{
    public const int MaxSeconds = 120;

    private const int FirstBufferBytes = 1 << 16;
    private const int FormOverheadBytes = 1 << 16;

    private byte[] buffer = [];
    private int capacity;
    private int length;
    private bool isQueued;

    /// <summary>The name that the form gives its file. It is only text, and is never opened.</summary>
    public string Name { get; private set; } = "upload";

    public ReadOnlyMemory<byte> Bytes => buffer.AsMemory(0, length);

    private int MaxBytes => maxMegabytes * 1_000_000;

    /// <exception cref="BadHttpRequestException">The request is refused, with the status to answer.</exception>
    public async Task ReceiveAsync(HttpRequest request)
    {
        if (request.ContentLength > MaxBytes + FormOverheadBytes)
            throw TooLong();
        queue.Add(uploads: 1, bytes: 0);
        isQueued = true;

        // The spare byte lets the last read find the end without growing the buffer.
        Grow(request.ContentLength + 1 ?? FirstBufferBytes);
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(MaxSeconds));
        try
        {
            var isForm = request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true;
            await (isForm ? ReadFormAsync(request, deadline.Token) : ReadAsync(request.Body, deadline.Token));
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            throw new BadHttpRequestException(
                $"it took over {MaxSeconds} seconds to arrive. Send it faster.", StatusCodes.Status408RequestTimeout);
        }
        catch (Exception error) when (error is (IOException and not BadHttpRequestException) or InvalidDataException)
        {
            throw new BadHttpRequestException($"the request is cut short or malformed: {error.Message.Trim()}");
        }
    }

    public void Dispose()
    {
        queue.Add(uploads: isQueued ? -1 : 0, -capacity);
        ServedModel.Buffers.Return(buffer);
        buffer = [];
    }

    private async Task ReadFormAsync(HttpRequest request, CancellationToken cancel)
    {
        var form = new MultipartReader(request.GetMultipartBoundary(), request.Body, FirstBufferBytes);
        var files = 0;
        while (await form.ReadNextSectionAsync(cancel) is { } section)
        {
            // A row for only the first of several files would pass the others unseen.
            if (section.AsFileSection() is { } file && ++files == 1)
            {
                Name = file.FileName;
                await ReadAsync(section.Body, cancel);
            }
        }
        if (files != 1)
            throw new BadHttpRequestException($"the form has {files} files. Send one, or the image as the body.");
    }

    private async Task ReadAsync(Stream source, CancellationToken cancel)
    {
        while (await source.ReadAsync(buffer.AsMemory(length..capacity), cancel) is > 0 and var count)
        {
            length += count;
            if (length > MaxBytes)
                throw TooLong();
            if (length == capacity)
                Grow(2L * length);
        }
    }

    private void Grow(long wanted)
    {
        var size = (int)Math.Min(wanted, MaxBytes + 1);
        queue.Add(uploads: 0, size - capacity);
        capacity = size;
        var larger = ServedModel.Buffers.Rent(size);
        Bytes.CopyTo(larger);
        buffer = larger;
    }

    private BadHttpRequestException TooLong() => new(
        $"it is over the limit of {maxMegabytes} MB. Shrink it, or raise --max-megabytes.",
        StatusCodes.Status413PayloadTooLarge);
}
