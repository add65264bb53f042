using static System.FormattableString;

namespace Regen.Models;

/// <summary>A simulated series with known long-run values, to try an interval against. The same seed gives the same series.</summary>
public sealed class Model
{
    // Takes the state to start from, and gives the function of the next state.
    private readonly Func<Noise, double, Func<double>> _start;
    private readonly Func<Statistic, double?> _truth;

    private Model(string name, Func<Noise, double, Func<double>> start, Func<Statistic, double?> truth) =>
        (Name, _start, _truth) = (name, start, truth);

    /// <summary>A description with the parameters, such as <c>M/M/1 waits, load 0.8</c>.</summary>
    public string Name { get; }

    /// <summary>Set when the chain's state is not itself the value.</summary>
    private Func<double, double>? ValueOfState { get; init; }

    /// <summary>Waiting times in an M/M/1 queue that starts empty. The atom is 0.</summary>
    /// <param name="load">Arrival rate over service rate. From 1 up the queue grows without end, and has no true values.</param>
    /// <param name="serviceRate">Customers served in a unit of time.</param>
    public static Model MM1(double load = 0.8, double serviceRate = 1)
    {
        Require(load is > 0 and <= 1000, load, nameof(load), "above 0 and at most 1,000");
        Require(serviceRate is >= 1e-100 and <= 1e100, serviceRate, nameof(serviceRate), "positive and finite");
        return new(
            Invariant($"M/M/1 waits, load {load:0.###}"),
            (noise, from) => Queues.Waits(() => noise.Exponential(serviceRate), () => noise.Exponential(load * serviceRate), from),
            statistic => load < 1 ? Truths.OfExponentialMixture(statistic, load, serviceRate * (1 - load), cycle: 1 / (1 - load)) : null);
    }

    /// <summary>Sojourn times, waiting and service together, in an M/M/1 queue with service rate 1. They have no atom.</summary>
    public static Model MM1Sojourn(double load = 0.8)
    {
        RequireStable(load);
        return new(
            Invariant($"M/M/1 sojourn times, load {load:0.###}"),
            (noise, from) => Queues.Sojourns(noise, load, from),
            statistic => Truths.OfExponentialMixture(statistic, 1, 1 - load, null));
    }

    /// <summary>Waiting times in an M/G/1 queue with gamma service times of mean 1. The atom is 0.</summary>
    /// <param name="load">The arrival rate, below 1.</param>
    /// <param name="serviceVariation">The standard deviation of a service time, from 0 (M/D/1) to 10.</param>
    public static Model MG1(double load = 0.8, double serviceVariation = 2)
    {
        RequireStable(load);
        Require(serviceVariation is >= 0 and <= 10, serviceVariation, nameof(serviceVariation), "from 0 to 10");
        return new(
            Invariant($"M/G/1 waits, load {load:0.###}, service variation {serviceVariation}"),
            (noise, from) => Queues.Waits(() => noise.GammaOfMeanOne(serviceVariation), () => noise.Exponential(load), from),
            statistic => Truths.OfMG1(statistic, load, serviceVariation));
    }

    /// <summary>
    /// Waiting times with service rate 1, and an arrival rate that flips between 0.2 and 0.7 with probability 0.002 a customer.
    /// An empty queue does not forget the rate, so 0 is a false atom.
    /// </summary>
    public static Model Bursty() =>
        new("bursty queue waits", Queues.BurstyWaits, statistic => statistic.Kind == StatisticKind.Mean ? Queues.BurstyMean() : null);

    /// <summary>
    /// The content of a store just before each input. Inputs come at rate 1 and are exponential with mean 1; a content x is
    /// released at rate 1 + x/2. The atom is 0.
    /// </summary>
    public static Model Storage() => new("content-dependent storage", Queues.StorageContents, Truths.OfStorage);

    /// <summary>X′ = a·X + ε from 0, with standard normal ε.</summary>
    public static Model AR1(double coefficient = 0.8)
    {
        Require(coefficient is > -1 and < 1, coefficient, nameof(coefficient), "above -1 and below 1");
        return Autoregression(
            Invariant($"AR(1), coefficient {coefficient}"),
            (x, _, e) => (coefficient * x) + e,
            1 / (1 - (coefficient * coefficient)),
            isNormal: true);
    }

    /// <summary>X″ = a·X′ + b·X + ε from 0, for coefficients a and b: not a Markov chain in one value.</summary>
    public static Model AR2(double coefficient = 0.5, double secondCoefficient = 0.3)
    {
        (double a, double b) = (coefficient, secondCoefficient);
        Require(b is > -1 and < 1, b, nameof(secondCoefficient), "above -1 and below 1");
        Require(Math.Abs(a) < 1 - b, a, nameof(coefficient), "smaller in size than 1 less the second coefficient");
        double variance = (1 - b) / ((1 + b) * (Math.Pow(1 - b, 2) - (a * a)));
        return Autoregression(
            Invariant($"AR(2), coefficients {a} and {b}"), (x, before, e) => (a * x) + (b * before) + e, variance, isNormal: true);
    }

    /// <summary>X′ = a·X + √(1 + b·X²)·ε from 0, for coefficients with a² + b below 1.</summary>
    public static Model ArArch(double coefficient = 0.6, double secondCoefficient = 0.35)
    {
        (double a, double b) = (coefficient, secondCoefficient);
        Require(a is > -1 and < 1, a, nameof(coefficient), "above -1 and below 1");
        Require(b >= 0 && b < 1 - (a * a), b, nameof(secondCoefficient), "from 0 to below 1 less the square of the first coefficient");
        return Autoregression(
            Invariant($"AR-ARCH, coefficients {a} and {b}"),
            (x, _, e) => (a * x) + (Math.Sqrt(1 + (b * x * x)) * e),
            1 / (1 - (a * a) - b),
            isNormal: false);
    }

    /// <summary>X′ = (a + b·exp(−X²))·X + ε from 0, for coefficients a and b.</summary>
    public static Model ExpAR(double coefficient = 0.6, double secondCoefficient = 0.1)
    {
        (double a, double b) = (coefficient, secondCoefficient);
        Require(a is > -1 and < 1, a, nameof(coefficient), "above -1 and below 1");
        Require(double.IsFinite(b), b, nameof(secondCoefficient), "finite");
        return Autoregression(
            Invariant($"ExpAR, coefficients {a} and {b}"), (x, _, e) => ((a + (b * Math.Exp(-x * x))) * x) + e, null, isNormal: false);
    }

    /// <summary>
    /// The null-recurrent walk by ±1 from 0. Its position k is the <see cref="Observation.State"/>, with atom 0; the value is
    /// 1/k², or 0 at 0. The per-cycle mean is π²/3.
    /// </summary>
    public static Model RandomWalk() =>
        new("random walk, 1/k²", Walk, statistic => statistic.Kind == StatisticKind.PerCycle ? Math.PI * Math.PI / 3 : null)
        {
            ValueOfState = position => position == 0 ? 0 : 1 / (position * position),
        };

    /// <summary>
    /// This series with a change in it: another model takes over, from where this one stands. So a queue keeps its backlog.
    /// The whole has no true values.
    /// </summary>
    /// <param name="other">The model during the change.</param>
    /// <param name="after">How many values come before the change.</param>
    /// <param name="length">How many values it lasts, before this model takes over again; null for good.</param>
    public Model ChangedTo(Model other, long after, long? length = null)
    {
        ArgumentNullException.ThrowIfNull(other);
        RequireStretch(after, length, other);
        return new(Invariant($"{Name}; after {after}, {other.Name}"), Start, _ => null);

        Func<double> Start(Noise noise, double from)
        {
            Func<double> next = _start(noise, from);
            long index = -after;
            return () =>
            {
                next = index == 0 ? other._start(noise, next()) : index == length ? _start(noise, next()) : next;
                index++;
                return next();
            };
        }
    }

    /// <summary>
    /// This series with its values multiplied, as when a service slows. If all of them are, it keeps its true values, to scale.
    /// </summary>
    /// <param name="factor">The multiplier, above 0.</param>
    /// <param name="after">How many values come before the change.</param>
    /// <param name="length">How many values it lasts; null for good.</param>
    public Model Scaled(double factor, long after = 0, long? length = null)
    {
        Require(factor is >= 1e-100 and <= 1e100, factor, nameof(factor), "positive and finite");
        RequireStretch(after, length, this);
        return new(
            Invariant($"{Name}; after {after}, times {factor}"),
            Start,
            statistic => (after, length) is (0, null) ? Truths.Scaled(_truth, statistic, factor) : null);

        Func<double> Start(Noise noise, double from)
        {
            Func<double> next = _start(noise, from);
            long index = -after - 1;
            return () => next() * (++index < 0 || index >= length ? 1 : factor);
        }
    }

    /// <summary>The series, without end.</summary>
    public IEnumerable<Observation> Observations(long seed)
    {
        Func<double> next = _start(new(seed), 0);
        while (true)
        {
            double state = next();
            yield return ValueOfState is null ? new(state) : new(ValueOfState(state)) { State = state };
        }
    }

    /// <summary>The first values of the series.</summary>
    public double[] Values(int count, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Func<double> next = _start(new(seed), 0);
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = ValueOfState is null ? next() : ValueOfState(next());
        }

        return values;
    }

    /// <summary>A statistic's long-run value, or null if no closed form is built in.</summary>
    public double? TrueValue(Statistic statistic)
    {
        ArgumentNullException.ThrowIfNull(statistic);
        return statistic.NeedsItems ? null : _truth(statistic);
    }

    /// <summary>The <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    private static Model Autoregression(string name, Func<double, double, double, double> step, double? variance, bool isNormal) => new(
        name,
        (noise, from) =>
        {
            double last = from, before = from;
            return () => ((last, before) = (step(last, before, noise.Normal()), last)).last;
        },
        statistic => Truths.OfSymmetric(statistic, variance, isNormal));

    private static Func<double> Walk(Noise noise, double from)
    {
        double next = from;
        return () =>
        {
            double position = next;
            next += noise.Uniform() < 0.5 ? -1 : 1;
            return position;
        };
    }

    private void RequireStretch(long after, long? length, Model other)
    {
        Require(after >= 0, after, nameof(after), "0 or more");
        Require(length is not < 1, length ?? 0, nameof(length), "at least 1");
        if ((ValueOfState ?? other.ValueOfState) is not null)
        {
            throw new ArgumentException("The random walk has no level, and so cannot change it.");
        }
    }

    private static void RequireStable(double load) => Require(load is > 0 and < 1, load, nameof(load), "above 0 and below 1");

    private static void Require(bool allowed, double value, string name, string range)
    {
        if (!allowed)
        {
            throw new ArgumentOutOfRangeException(name, Invariant($"The value must be {range}, not {value}."));
        }
    }
}
