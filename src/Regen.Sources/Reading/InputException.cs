namespace Regen.Connectors;

/// <summary>Input that cannot be read safely. The message is written for the user, and names the line and the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message for the user, and the fault behind it if there is one.</summary>
    internal InputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>What is wrong and what to do, if the fault lies in one row, which a monitor may skip.</summary>
    internal string? RowProblem { get; private init; }

    /// <summary>Whether the row can be read in two ways. If no row has been read before it, the next will be no clearer.</summary>
    internal bool IsDoubt { get; private init; }

    internal static InputException OfRow(long line, string problem, string remedy, bool isDoubt = false) =>
        new($"Line {Excerpt.Count(line)}: {problem}. {remedy}") { RowProblem = Problem(problem, remedy), IsDoubt = isDoubt };

    /// <summary>A row's problem, with the sentence that says what to do as an aside.</summary>
    internal static string Problem(string problem, string remedy) => $"{problem} ({char.ToLowerInvariant(remedy[0])}{remedy[1..^1]})";
}
