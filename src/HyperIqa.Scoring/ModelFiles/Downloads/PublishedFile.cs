namespace HyperIqa.Scoring.ModelFiles.Downloads;

/// <summary>Another project's file, which biqa downloads and does not ship.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="FileName">The name of the file in the cache.</param>
internal record PublishedFile(string Name, string Address, string FileName, string Sha256)
{
    public const string Hub = "https://huggingface.co";

    public bool IsOnHub => Address.StartsWith(Hub + "/", StringComparison.Ordinal);

    /// <param name="mirror">Stands in for the Hugging Face hub, as <c>HF_ENDPOINT</c> does.</param>
    public Uri AddressAt(string? mirror)
    {
        if (string.IsNullOrWhiteSpace(mirror) || !IsOnHub)
            return new Uri(Address);
        return Uri.TryCreate(mirror.Trim().TrimEnd('/') + Address[Hub.Length..], UriKind.Absolute, out var address)
            && address.Scheme is "http" or "https"
            ? address
            : throw new BiqaException($"HF_ENDPOINT is \"{mirror}\", which is no web address. Start it with https://.");
    }
}
