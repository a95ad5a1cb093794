namespace HyperIqa.Evaluation;

/// <summary>Too few or constant numbers. The message is a clause that the caller puts a file name before.</summary>
internal sealed class UndefinedStatisticException(string cause) : Exception(cause);
