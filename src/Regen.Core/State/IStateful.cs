namespace Regen.State;

/// <summary>A part of the saved state. It is stored as a section, with field numbers of its own.</summary>
internal interface IStateful
{
    /// <summary>Saves or restores the fields, whichever the codec does.</summary>
    void Sync(StateCodec state);
}
