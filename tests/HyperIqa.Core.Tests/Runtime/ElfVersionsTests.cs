using System.Buffers.Binary;
using HyperIqa.Core.Runtime;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Runtime;

public class ElfVersionsTests
{
    private const int SecondEntry = 0xE0;

    /// <summary>A header, two sections, one needed file with two versions, and their names.</summary>
    private static byte[] Library()
    {
        var bytes = new byte[0x110];
        "\u007fELF\u0002\u0001"u8.CopyTo(bytes);
        "\0OLD_1\0NEW_1\0"u8.CopyTo(bytes.AsSpan(0x100));
        (int At, int Value)[] words =
        [
            (0x28, 0x40), (0x3A, 0x2_0040), (0x58, 0x100), (0x84, 0x6FFFFFFE), (0x98, 0xC0),
            (0xC8, 0x10), (0xD8, 1), (0xDC, 0x10), (SecondEntry + 8, 7),
        ];
        foreach (var (at, value) in words)
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(at), value);
        return bytes;
    }

    [Fact]
    public void Only_the_named_version_becomes_weak()
    {
        var (library, expected) = (Library(), Library());
        expected[SecondEntry + 4] = 2;

        Assert.False(ElfVersions.TryMakeOptional(library, "NEW"));
        Assert.True(ElfVersions.TryMakeOptional(library, "NEW_1"));
        Assert.Equal(expected, library);
    }

    [Fact]
    public void A_damaged_library_is_changed_only_if_the_version_is_found() =>
        Assert.All(Enumerable.Range(0, 2000), trial =>
    {
        var random = SeededRandom.For(0, "elf", trial);
        var library = Library()[..(trial % 4 == 0 ? 1 + random.Next(0x10F) : 0x110)];
        library[random.Next(library.Length)] = (byte)random.Next(256);
        var before = library.ToArray();

        var found = ElfVersions.TryMakeOptional(library, "NEW_1");

        Assert.InRange(before.Zip(library).Count(pair => pair.First != pair.Second), 0, found ? 1 : 0);
    });
}
