namespace Regen;

/// <summary>Which observations a result describes, once the series has changed level. With one epoch, both give the same digits.</summary>
public enum Scope
{
    /// <summary>Those of the present epoch, within the window if there is one.</summary>
    Current,

    /// <summary>All of them, within the window if there is one. The bounds then span those of every epoch.</summary>
    All,
}
