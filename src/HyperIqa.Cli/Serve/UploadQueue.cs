using Microsoft.AspNetCore.Http;

namespace HyperIqa.Cli.Serve;

/// <summary>Counts the uploads that are under way and the bytes that they hold, and refuses more than fit.</summary>
internal sealed class UploadQueue(int maxUploads, long maxBytes)
{
    private readonly Lock counting = new();
    private int uploadCount;
    private long byteCount;

    /// <summary>Negative numbers give room back.</summary>
    public void Add(int uploads, long bytes)
    {
        lock (counting)
        {
            if (uploadCount + uploads > maxUploads || byteCount + bytes > maxBytes)
            {
                throw new BadHttpRequestException(
                    "the service is full. Send the image again in a second.", StatusCodes.Status503ServiceUnavailable);
            }
            uploadCount += uploads;
            byteCount += bytes;
        }
    }
}
