namespace HyperIqa.Data.Images.Archives;

/// <summary>
/// Reads a member by its path, such as <c>set.tar/a/b.jpg</c>, so that a row's path names its image to every command.
/// The archives that were opened last stay open. Several threads may use it at once.
/// </summary>
internal static class MemberPaths
{
    private const int MaxOpenArchives = 4;

    // A tar.gz cannot go back, and threads ask for neighbouring members in any order.
    private const int MaxRecentBytes = 128 << 20;

    private static readonly Lock Gate = new();
    private static readonly List<OpenArchive> Opened = [];

    /// <returns>The archive and the path within it, or null if the path does not lead into an archive.</returns>
    public static (string Archive, string Name)? Split(string path)
    {
        if (Path.Exists(path))
            return null;
        for (var end = path.Length - 1; end > 0; end--)
        {
            if ((path[end] == '/' || path[end] == Path.DirectorySeparatorChar) && Path.Exists(path[..end]))
                return Archive.IsArchive(path[..end]) ? (path[..end], Archive.Tidy(path[end..])) : null;
        }
        return null;
    }

    /// <summary>Whether the path names a file, or a member of an archive, even one that is damaged.</summary>
    public static bool Exists(string path)
    {
        try
        {
            return File.Exists(path) || Read(path) is not null;
        }
        catch (UnreadableImageException)
        {
            return true;
        }
    }

    /// <returns>Null if the path names no member.</returns>
    /// <exception cref="UnreadableImageException">The member or its archive cannot be read.</exception>
    public static byte[]? Read(string path)
    {
        if (Split(path) is not var (file, name))
            return null;
        var identity = (Path.GetFullPath(file), File.GetLastWriteTimeUtc(file), new FileInfo(file).Length);
        lock (Gate)
        {
            var known = Opened.Find(each => each.Identity == identity);
            if (known?.Read(name) is { } bytes)
                return bytes;

            // The member may lie behind the place that the archive has reached, so it is read from its start.
            if ((known ?? (Opened.Count == MaxOpenArchives ? Opened[0] : null)) is { } stale)
            {
                Opened.Remove(stale);
                stale.Archive.Dispose();
            }
            Opened.Add(new OpenArchive(Archive.Open(file), identity));
            return Opened[^1].Read(name);
        }
    }

    private sealed class OpenArchive(Archive archive, (string, DateTime, long) identity)
    {
        private readonly IEnumerator<Member> next = archive.Members().GetEnumerator();
        private readonly Dictionary<string, Member> reached = [];
        private readonly Queue<Member> recent = [];
        private long recentBytes;

        public Archive Archive => archive;

        public (string, DateTime, long) Identity => identity;

        public byte[]? Read(string name)
        {
            while (!reached.ContainsKey(name) && next.MoveNext())
            {
                if (archive.HasRandomAccess)
                    reached[next.Current.Name] = next.Current;
                else if (next.Current.Name == name || next.Current.Length < MaxRecentBytes)
                    Hold(next.Current);
            }
            return reached.TryGetValue(name, out var member) ? archive.Read(member) : null;
        }

        private void Hold(Member member)
        {
            var bytes = archive.Read(member);
            reached[member.Name] = member with { ReadFirst = _ => bytes };
            recent.Enqueue(member);
            for (recentBytes += member.Length; recentBytes > MaxRecentBytes && recent.Count > 1;)
            {
                var oldest = recent.Dequeue();
                reached.Remove(oldest.Name);
                recentBytes -= oldest.Length;
            }
        }
    }
}
