using Regen.Cuts;
using Regen.Input;

namespace Regen;

/// <summary>What results report of the stages before the blocks.</summary>
internal readonly record struct CutProgress(CutInUse Cut, int Epoch, IntakeCounts Counts);
