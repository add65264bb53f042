using Regen.Cli.Arguments;
using Regen.Cli.Output;

namespace Regen.Cli.Running;

/// <summary>Tells of the series that have been stopped at a limit: the first few as they come, and their number at the end.</summary>
internal sealed class OutgrownSeries(Shell shell)
{
    private const int MostNamed = 5;

    private long _count;

    public void Report(LimitExceededException limit)
    {
        if (++_count <= MostNamed)
        {
            shell.Warn($"{OptionNames.WithFlags(limit)} This series takes no more values, and the others carry on.");
        }
    }

    /// <summary>The conclusion, with the exit code that <see cref="ThrowIfAny"/> will cause.</summary>
    public Conclusion Amend(Conclusion conclusion) => _count > 0 ? conclusion with { Code = ExitCode.Failed } : conclusion;

    /// <exception cref="RunException">A series was stopped, so the run's results are not whole.</exception>
    public void ThrowIfAny()
    {
        if (_count > 0)
        {
            throw new RunException(
                $"Series that were stopped at a limit, and whose results leave out all later values: {ResultColumn.Count(_count)}.");
        }
    }
}
