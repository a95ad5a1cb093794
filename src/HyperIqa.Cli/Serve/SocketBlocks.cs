using System.Buffers;
using Microsoft.AspNetCore.Connections;

namespace HyperIqa.Cli.Serve;

/// <summary>Has the server read 64 KB at a time. With its own 4 KB, a phone's photo takes a thousand reads.</summary>
internal sealed class SocketBlocks : MemoryPool<byte>, IMemoryPoolFactory<byte>
{
    public override int MaxBufferSize => 64 << 10;

    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => Shared.Rent(MaxBufferSize);

    protected override void Dispose(bool disposing)
    {
    }
}
