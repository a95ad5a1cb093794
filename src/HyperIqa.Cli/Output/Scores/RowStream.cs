using System.Runtime.InteropServices;
using HyperIqa.Cli.Output.Pages;
using Microsoft.Win32.SafeHandles;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>
/// Rows for standard output or another device, which is watched for a closed pipe. .NET's own stream hides one, and
/// would score on for hours.
/// </summary>
internal sealed class RowStream : IDisposable
{
    private const short Writable = 0x04;
    private const short ErrorOrHangUp = 0x08 | 0x10;
    private const int WindowsOutputHandle = -11;

    private readonly Stream stream;
    private readonly RowWriter writer;

    /// <param name="device">Such as /dev/stderr. Null for standard output.</param>
    public RowStream(RowLayout layout, string? device)
    {
        stream = device is not null ? new FileStream(device, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 0)
            : OperatingSystem.IsWindows() && Console.IsOutputRedirected && !IsFile ? OpenUnwrapped()
            : Console.OpenStandardOutput();
        writer = new RowWriter(stream, layout);
    }

    /// <summary>Whether standard output goes to a file, and not to a terminal or a pipe.</summary>
    public static bool IsFile
    {
        get
        {
            using var output = OpenUnwrapped();
            return output.CanSeek;
        }
    }

    /// <returns>False if nobody reads the rows any more.</returns>
    public bool Write(Verdict verdict) => Send(() => writer.Write(verdict));

    public void End() => Send(writer.End);

    public void Dispose() => stream.Dispose();

    private bool Send(Action write)
    {
        // macOS reports a closed pipe only to a request that waits for some event.
        var watched = new PollRequest { Descriptor = 1, Wanted = Writable };
        if (!OperatingSystem.IsWindows() && poll(ref watched, 1, 0) > 0 && (watched.Happened & ErrorOrHangUp) != 0)
            return false;
        try
        {
            write();
            return true;
        }
        catch (IOException) when (OperatingSystem.IsWindows() && stream is FileStream)
        {
            return false;
        }
    }

    private static FileStream OpenUnwrapped()
    {
        var handle = OperatingSystem.IsWindows() ? GetStdHandle(WindowsOutputHandle) : 1;
        return new FileStream(new SafeFileHandle(handle, ownsHandle: false), FileAccess.Write, bufferSize: 0);
    }

    [DllImport("libc")]
    private static extern int poll(ref PollRequest requests, nuint count, int timeout);

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
