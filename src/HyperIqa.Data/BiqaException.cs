namespace HyperIqa;

/// <summary>Input that biqa cannot use. The message names the file, the cause and the next step.</summary>
public class BiqaException : Exception
{
    internal BiqaException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>The cause, for a program to act on. Later releases may add kinds.</summary>
    public ErrorKind Kind { get; internal init; }
}
