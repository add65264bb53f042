namespace Regen;

/// <summary>Hands observations' items to the user's functions.</summary>
internal static class Items
{
    public static T As<T>(object? item) =>
        item is T typed
            ? typed
            : throw new InvalidOperationException(
                $"The options hold a function of {typeof(T).Name}, but an observation's Item is {item?.GetType().Name ?? "null"}.");
}
