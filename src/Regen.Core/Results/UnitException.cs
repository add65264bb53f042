namespace Regen;

/// <summary>A threshold has a unit that cannot be converted to that of its series.</summary>
internal sealed class UnitException(string message) : InvalidOperationException(message);
