using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace HyperIqa.Cli.Tests.Serve;

/// <summary>A real <c>biqa serve</c> with a tiny model, on a free port of the loopback address.</summary>
internal sealed class RunningService : IDisposable
{
    public static readonly string Model = Repository.Fixture("format-3/finished/model.safetensors");

    public RunningService(params string[] options)
    {
        Process = Process.Start(Biqa.Command(["serve", "--urls", "http://127.0.0.1:0", "--model", Model, .. options]))!;
        var line = Process.StandardError.ReadLine();
        Assert.StartsWith("Listening on http://127.0.0.1:", line);
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(line!.Split(' ')[^1]) };
    }

    public Process Process { get; }

    public HttpClient Client { get; }

    public Task<(int Status, JsonNode Row)> Post(byte[] body) => Post(new ByteArrayContent(body));

    public async Task<(int Status, JsonNode Row)> Post(HttpContent content, bool chunked = false)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/score") { Content = content };
        request.Headers.TransferEncodingChunked = chunked;
        using var response = await Client.SendAsync(request);
        return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync())!);
    }

    /// <summary>Sends a request's headers alone, and returns once the service has begun to wait for its body.</summary>
    public StreamReader BeginUpload(int length)
    {
        var connection = new TcpClient("127.0.0.1", Client.BaseAddress!.Port) { ReceiveTimeout = 240_000 }.GetStream();
        connection.Write(Encoding.ASCII.GetBytes(
            "POST /score HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nExpect: 100-continue\r\n"
            + $"Content-Length: {length}\r\n\r\n"));
        var answer = new StreamReader(connection);
        Assert.Equal(("HTTP/1.1 100 Continue", ""), (answer.ReadLine(), answer.ReadLine()));
        return answer;
    }

    public void Dispose()
    {
        Client.Dispose();
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
