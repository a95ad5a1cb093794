using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace HyperIqa.Scoring.Tests.ModelFiles;

/// <summary>Answers each request with the next of its replies, byte for byte, and repeats the last.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string> requests = [];
    private readonly CancellationTokenSource stop = new();

    /// <param name="replies">An empty one is never sent: the server stays silent.</param>
    public LoopbackServer(params string[] replies)
    {
        listener.Start();
        Address = $"http://{listener.LocalEndpoint}";
        _ = Task.Run(async () =>
        {
            for (var index = 0; ; index++)
                _ = AnswerAsync(await listener.AcceptTcpClientAsync(), replies[Math.Min(index, replies.Length - 1)]);
        });
    }

    public string Address { get; }

    public IReadOnlyList<string> Requests => [.. requests];

    public static string Reply(int status, string body = "", string headers = "") =>
        $"HTTP/1.1 {status} X\r\nConnection: close\r\n{headers}Content-Length: {body.Length}\r\n\r\n{body}";

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
        listener.Dispose();
    }

    private async Task AnswerAsync(TcpClient client, string reply)
    {
        using (client)
        {
            using var reader = new StreamReader(client.GetStream());
            var request = new StringBuilder();
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
                request.AppendLine(line);
            requests.Enqueue(request.ToString());
            if (reply.Length == 0)
                await Task.Delay(Timeout.Infinite, stop.Token);
            await client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(reply));
        }
    }
}
