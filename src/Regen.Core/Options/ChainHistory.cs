namespace Regen;

/// <summary>The last items of one series, and the user's regeneration probability on them.</summary>
internal abstract class ChainHistory
{
    /// <summary>Oldest first.</summary>
    public abstract List<object?> Held { get; set; }

    /// <summary>Moves on to an item, and gives the probability that this step was a regeneration; null until the history is full.</summary>
    public abstract double? Step(object? item);

    public static ChainHistory Of<T>(int order, Func<IReadOnlyList<T>, T, double> probability) => new Typed<T>(order, probability);

    private sealed class Typed<T>(int order, Func<IReadOnlyList<T>, T, double> probability) : ChainHistory
    {
        private List<T> _history = [];

        public override List<object?> Held
        {
            get => [.. _history];
            set => _history = value.ConvertAll(Items.As<T>);
        }

        public override double? Step(object? item)
        {
            T next = Items.As<T>(item);
            double? chance = null;
            if (_history.Count == order)
            {
                chance = probability(_history, next);
                _history.RemoveAt(0);
            }

            _history.Add(next);
            return chance;
        }
    }
}
