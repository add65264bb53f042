namespace Regen.Cuts;

/// <summary>Decides how much a <see cref="Cutter"/> holds back.</summary>
internal interface IBacklogPolicy
{
    /// <summary>How many of the latest observations may yet belong to a new epoch; at most <see cref="Backlog.Most"/>.</summary>
    int Wanted { get; }
}
