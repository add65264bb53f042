using Regen.Input;

namespace Regen;

/// <summary>What results report of the stages before the blocks.</summary>
internal readonly record struct CutProgress(string Cut, bool IsLearned, int Epoch, IntakeCounts Counts);
