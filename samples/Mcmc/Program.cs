// Error bars on an MCMC estimate, from exact regenerations: no burn-in to choose and no batch length to tune.
// The target is a pair of standard normals with correlation 0.8, and the sampler is independence Metropolis-Hastings.
using MathNet.Numerics.Distributions;
using Regen;

const double Correlation = 0.8, ProposalDeviation = 1.5;

// Any positive level splits the chain exactly. One near a typical weight gives most regenerations.
const double Level = 0.5;

var options = new EstimatorOptions { Cut = Cut.Splitting<Point>(RegenerationProbability) };
var estimator = new RegenerativeEstimator(options, "x·y");

var random = new Random(1);
var point = new Point(3, -3);
Console.WriteLine($"The true mean of x·y is {Correlation}.");
for (int step = 1, report = 1000; step <= 1_000_000; step++)
{
    var proposal = new Point(Normal.Sample(random, 0, ProposalDeviation), Normal.Sample(random, 0, ProposalDeviation));
    point = random.NextDouble() < Weight(proposal) / Weight(point) ? proposal : point;
    estimator.Add(new Observation(point.X * point.Y) { Item = point });
    if (step == report)
    {
        Console.WriteLine($"{step,9:N0} steps: {estimator.Estimate()}");
        report *= 10;
    }
}

// The target's density over the proposal's, up to a constant.
static double Weight(Point p)
{
    double squares = (p.X * p.X) + (p.Y * p.Y);
    return Math.Exp((squares / (2 * ProposalDeviation * ProposalDeviation))
        - ((squares - (2 * Correlation * p.X * p.Y)) / (2 * (1 - (Correlation * Correlation)))));
}

// A move from x to y has density q(y)·min(1, w(y)/w(x)), which is at least min(1, c/w(x)) times q(y)·min(1, w(y)/c) for the
// level c. That product does not tie y to x, so its share of the move's density is the chance that the chain has started afresh.
static double RegenerationProbability(Point from, Point to) =>
    from == to ? 0 : Math.Min(1, Level / Weight(from)) * Math.Min(1, Weight(to) / Level) / Math.Min(1, Weight(to) / Weight(from));

internal readonly record struct Point(double X, double Y);
