using System.Formats.Tar;
using System.Text;
using CsCheck;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;
using HyperIqa.Data.Inputs;

namespace HyperIqa.Data.Tests.Inputs;

public sealed class ArchiveTests : IDisposable
{
    private static readonly (string Name, byte[] Bytes)[] Three =
        [("b.jpg", Jpeg(1, 700)), ($"{new string('x', 120)}/a.jpg", Jpeg(2, 1024)), ("c.jpg", Jpeg(3, 90))];

    private readonly TempFolder folder = new();
    private readonly ImageFinder finder = new(isOwnOutput: _ => false);

    public static TheoryData<string> Endings => ["tar", "tar.gz", "zip"];

    public void Dispose() => folder.Dispose();

    [Theory, MemberData(nameof(Endings))]
    public void Members_come_in_order_and_each_can_be_read_again_by_its_path(string ending)
    {
        var file = Save($"set.{ending}", Packed.As(ending, Three));
        var images = Read(file);
        Assert.Equal(Three.Select(member => $"{file}/{member.Name}"), images.Select(image => image.Path));
        Assert.Equal(Three.Select(member => member.Bytes), images.Select(image => image.Bytes));
        foreach (var at in new[] { 2, 0, 1 })
            Assert.Equal(Three[at].Bytes, ((MemoryStream)ImageFile.Open(images[at].Path)).ToArray());
        var missing = Assert.Throws<UnreadableImageException>(() => ImageFile.Open($"{file}/d.jpg"));
        Assert.Equal(ErrorKind.ImageNotFound, missing.Kind);
    }

    [Fact]
    public void An_archive_that_has_changed_is_read_anew()
    {
        var file = Save("set.tar.gz", Packed.As("tar.gz", ("a.jpg", Jpeg(1, 50))));
        Assert.Equal(Jpeg(1, 50), MemberPaths.Read($"{file}/a.jpg"));
        Save("set.tar.gz", Packed.As("tar.gz", ("a.jpg", Jpeg(2, 80))));
        Assert.Equal(Jpeg(2, 80), MemberPaths.Read($"{file}/a.jpg"));
    }

    [Theory, MemberData(nameof(Endings))]
    public void Members_are_chosen_as_the_files_of_a_folder_are(string ending)
    {
        string[] images = ["./0.jpg", "no-ending", "._0.jpg", "__MACOSX/0.jpg", ".git/x.png", "0.jpg.map.jpg"];
        string[] others = ["0.json", "broken.png", "0.nef", "inner.zip"];
        var members = images.Select(name => (name, Jpeg(1, 600))).Concat(others.Select(name => (name, new byte[2])));
        Assert.Equal(["0.jpg", "no-ending", "broken.png"], Names(Save($"set.{ending}", Packed.As(ending, members))));
        var filter = finder.Filter;
        Assert.Equal((4, 1, 1, 1), (filter.PassedOver, filter.OwnPictures, filter.CameraRaws, filter.Archives));
    }

    [Theory, MemberData(nameof(Endings))]
    public void A_name_never_leads_out_of_its_archive_and_is_never_used_twice(string ending)
    {
        string[] names = ["../up.jpg", "/etc/a.jpg", @"x\..\b.jpg", "c.jpg", "./c.jpg"];
        var file = Save($"set.{ending}", Packed.As(ending, names.Select((name, at) => (name, Jpeg(at, 40)))));
        Assert.Equal(["%2E%2E/up.jpg", "etc/a.jpg", "x/%2E%2E/b.jpg", "c.jpg", "c.jpg#5"], Names(file));
        Assert.All(Read(file), image => Assert.Equal(image.Bytes, MemberPaths.Read(image.Path)));
    }

    // tests/fixtures/archives/README.md says which program wrote each.
    [Theory]
    [InlineData("gnu-sparse.tar.gz", "src/a.jpg")]
    [InlineData("bsd-sparse.tar.gz", "src/a.jpg")]
    [InlineData("git.tar.gz", "a.jpg")]
    [InlineData("macos-attributes.tar.gz", "p/a.jpg")]
    [InlineData("streamed.zip", "p/a.jpg")]
    [InlineData("deflate64.zip", "src/a.jpg")]
    public void Archives_of_other_programs_give_their_one_image(string archive, string name)
    {
        var file = Repository.Fixture($"archives/{archive}");
        var image = Assert.Single(Read(file));
        Assert.Equal($"{file}/{name}", image.Path);
        Assert.Equal(32, ImageReader.Read(image.Bytes, name).Width);
    }

    [Fact]
    public void A_long_name_is_whole_in_every_format_that_can_hold_it()
    {
        var name = $"{new string('d', 90)}/{new string('n', 90)}";
        TarEntry[] entries =
        [
            new UstarTarEntry(TarEntryType.RegularFile, $"{name}é.png"),
            new GnuTarEntry(TarEntryType.RegularFile, $"{name}{name}.png"),
            new PaxTarEntry(TarEntryType.RegularFile, $"{name}{name}写.png"),
            new V7TarEntry(TarEntryType.V7RegularFile, "short.png"),
        ];
        Assert.Equal(entries.Select(entry => entry.Name), Names(Save("set.tar", Packed.Tar(entries))));
    }

    [Fact]
    public void Attributes_with_any_byte_changed_give_a_member_or_an_error()
    {
        var tar = Packed.Tar([new PaxTarEntry(TarEntryType.RegularFile, "é.jpg")]);
        Gen.Select(Gen.Int[512, 560], Gen.Byte).Sample(
            (at, value) => Read(Save("set.tar", [.. tar[..at], value, .. tar[(at + 1)..]])).Count <= 1,
            seed: "0000000000a1", iter: 300, threads: 1);
    }

    [Fact]
    public void Links_are_counted_and_never_followed()
    {
        var link = new PaxTarEntry(TarEntryType.SymbolicLink, "a.jpg") { LinkName = Repository.Sample("rocket.jpg") };
        Assert.Empty(Read(Save("set.tar", Packed.Tar([link]))));
        Assert.Equal(1, finder.Filter.Links);
    }

    [Fact]
    public void A_folder_leaves_its_archives_shut_and_a_pattern_opens_them_but_no_document()
    {
        Save("in/1.zip", Packed.As("zip", ("b.jpg", Jpeg(1, 40))));
        Save("in/0.tar", Packed.Tar(("a.jpg", Jpeg(1, 40))));
        Save("in/2", Packed.As("tar.gz", ("c.jpg", Jpeg(1, 40))));
        Save("in/report.docx", Packed.As("zip", ("d.jpg", Jpeg(1, 40))));
        Assert.Empty(Read(folder["in"]));
        Assert.Equal(["0.tar/a.jpg", "1.zip/b.jpg", "2/c.jpg"], Read(folder["in"] + "/*").Select(image => image.Name));
    }

    [Fact]
    public void A_folder_within_an_archive_can_be_named_and_shared_folders_do_not_count_for_pairing()
    {
        string[] names = ["v1/a.jpg", "v1/x/b.jpg", "v10/c.jpg"];
        var file = Save("set.zip", Packed.As("zip", names.Select(name => (name, Jpeg(1, 40)))));
        Assert.Equal(["a.jpg", "x/b.jpg"], finder.FindAll($"{file}/v1").Select(image => image.Name));
        Assert.Equal(names, finder.FindAll(file).Select(image => image.Name));
    }

    [Theory]
    [InlineData(new byte[] { 0x81 })]
    [InlineData(new byte[] { 0xC3, 0xBC })]
    public void A_zip_name_is_read_as_Windows_or_macOS_wrote_it(byte[] letter)
    {
        var stand = new string('Q', letter.Length);
        var zip = Encoding.Latin1.GetString(Packed.As("zip", ($"M{stand}ller.jpg", [1]), ("ü/写真.jpg", [1])));
        var changed = zip.Replace($"M{stand}ller", $"M{Encoding.Latin1.GetString(letter)}ller");
        Assert.Equal(["Müller.jpg", "ü/写真.jpg"], Names(Save("set.zip", Encoding.Latin1.GetBytes(changed))));
    }

    [Theory]
    [InlineData("tar")]
    [InlineData("tar.gz")]
    public void Archives_that_were_joined_are_all_read(string ending) => Assert.Equal(
        Three.Select(member => member.Name),
        Names(Save($"all.{ending}", [.. Three.SelectMany(member => Packed.As(ending, member))])));

    [Theory, MemberData(nameof(Endings))]
    public void An_archive_that_is_cut_anywhere_keeps_its_whole_members_and_ends_with_an_error(string ending)
    {
        var whole = Packed.As(ending, Three);
        // Nothing is lost once the zeros that end a tar have begun.
        var length = ending == "tar" ? whole.Length - 1023 : whole.Length;
        var cuts = Enumerable.Range(0, length).Where(cut => cut % 32 == 0 || cut > length - 30).ToList();
        var kept = cuts.ConvertAll(cut =>
        {
            var images = Read(Save($"cut.{ending}", whole[..cut]));
            Assert.True(images[^1].IsRestOfArchive, $"cut at {cut}");
            var read = images.Select(image => image.Bytes).OfType<byte[]>().ToList();
            Assert.Equal(Three.Take(read.Count).Select(member => member.Bytes), read);
            return read.Count;
        });
        Assert.Equal([0, 1, 2, 3], kept.Distinct());
    }

    [Fact]
    public void A_cut_zip_whose_sizes_follow_the_data_keeps_its_whole_members()
    {
        var zip = File.ReadAllBytes(Repository.Fixture("archives/streamed.zip"));
        var images = Read(Save("cut.zip", zip[..zip.AsSpan().IndexOf("__MACOSX"u8)]));
        Assert.Equal([false, true], images.Select(image => image.IsRestOfArchive));
        Assert.Equal(32, ImageReader.Read(images[0].Bytes, "p/a.jpg").Width);
    }

    // A plain tar has checksums only for its headers, so a changed byte elsewhere is left to the image's decoder.
    [Theory, MemberData(nameof(Endings))]
    public void A_changed_byte_gives_an_error_or_changes_nothing(string ending)
    {
        var whole = Packed.As(ending, Three);
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte[1, 255]).Sample(
            (at, mask) =>
            {
                byte[] changed = [.. whole];
                changed[at] ^= mask;
                var images = Read(Save($"changed.{ending}", changed));
                // The names in a zip have no checksum, and one may have become a folder's or a hidden one.
                return images.Exists(image => image.Error is not null) || (ending == "tar"
                    ? images.Select(image => image.Bytes!.Length).SequenceEqual(Three.Select(each => each.Bytes.Length))
                    : images.Count >= (ending == "zip" ? 2 : 3)
                        && images.TrueForAll(image => Three.Any(each => each.Bytes.SequenceEqual(image.Bytes!))));
            },
            seed: "0000000000a1", iter: 400, threads: 1);
    }

    [Fact]
    public void A_header_that_became_zeros_is_not_taken_for_the_end()
    {
        var tar = Packed.Tar(("a.jpg", Jpeg(1, 512)), ("b.jpg", Jpeg(2, 512)), ("c.jpg", Jpeg(3, 512)));
        tar.AsSpan(1024, 512).Clear();
        var images = Read(Save("set.tar", tar));
        Assert.Equal([false, true], images.Select(image => image.IsRestOfArchive));
        Assert.Contains("damaged after a.jpg", images[1].Error);
    }

    [Fact]
    public void A_member_over_the_limit_is_refused_unread_and_the_next_is_read()
    {
        var zip = Packed.As("zip", ("huge.jpg", Jpeg(1, 40)), ("b.jpg", Jpeg(2, 40)));
        ClaimLengths(zip, Archive.MaxImageBytes + 1, members: 1);
        var images = Read(Save("set.zip", zip));
        Assert.Equal(ErrorKind.ImageTooLarge, images[0].ErrorKind);
        Assert.Equal(Jpeg(2, 40), images[1].Bytes);
    }

    [Fact]
    public void A_zip_that_unpacks_to_far_more_than_its_size_is_stopped()
    {
        var zip = Packed.As("zip", Enumerable.Range(0, 9).Select(at => ($"{at}.jpg", new byte[300])));
        ClaimLengths(zip, Archive.MaxImageBytes, members: 9);
        var images = Read(Save("set.zip", zip));
        Assert.Equal((3, ErrorKind.ImageTooLarge), (images.Count, images[^1].ErrorKind));
    }

    [Fact]
    public void A_tar_gz_that_unpacks_to_far_more_than_its_size_is_stopped()
    {
        var part = Packed.As("tar.gz", ("zeros", new byte[16 << 20]));
        byte[] file = [.. Enumerable.Repeat(part, 100).SelectMany(bytes => bytes)];
        Assert.Equal(ErrorKind.ImageTooLarge, Assert.Single(Read(Save("set.tar.gz", file))).ErrorKind);
    }

    [Fact]
    public void A_video_gets_a_command_in_which_its_name_is_only_text()
    {
        var video = folder.Write("my $(clip).mp4", "frames");
        var command = $"-i '{video}' -f image2pipe -c:v ppm - | biqa predict -";
        Assert.EndsWith(command, Assert.Single(Read(video)).Error);
        Assert.EndsWith(command, Assert.Single(Read(Path.Join(folder.Root, "*.mp4"))).Error);
    }

    /// <summary>Bytes that start as a JPEG does. Nothing here decodes them.</summary>
    private static byte[] Jpeg(int seed, int length)
    {
        var rest = new byte[length - 3];
        new Random(seed).NextBytes(rest);
        return [0xFF, 0xD8, 0xFF, .. rest];
    }

    /// <summary>Changes the lengths that a zip's directory gives for its first members.</summary>
    private static void ClaimLengths(Span<byte> zip, int length, int members)
    {
        for (var done = 0; done < members; done++)
        {
            zip = zip[(zip.IndexOf("PK\x01\x02"u8) + 24)..];
            BitConverter.TryWriteBytes(zip, length);
        }
    }

    private string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    private List<ImageInput> Read(string path) => [.. finder.Find(path).Select(image => image.Load?.Invoke() ?? image)];

    private IEnumerable<string> Names(string file) => Read(file).Select(image => image.Path[(file.Length + 1)..]);
}
