namespace HyperIqa.Evaluation;

/// <summary>There are too few numbers, or they are constant or not finite. The message is a clause.</summary>
public sealed class UndefinedStatisticException : Exception
{
    internal UndefinedStatisticException(string cause)
        : base(cause)
    {
    }
}
