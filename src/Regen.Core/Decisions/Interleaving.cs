using Regen.State;

namespace Regen.Decisions;

/// <summary>How the two sides of one stream take turns, and so whether one has gone quiet. It needs no clock.</summary>
internal sealed class Interleaving : IStateful
{
    // Sides that have taken turns this often are interleaved, rather than one after the other.
    private const int Fewest = 8;

    // A run of the other side's values that is so many times its usual length comes by chance once in millions.
    private const int QuietFactor = 15;
    private const int QuietMargin = 20;

    // A candidate that only trickles is heard from now and then. It is back once it has kept its usual pace for so many turns.
    private const int TurnsToComeBack = 40;

    private long _baselineCount;
    private long _candidateCount;
    private long _turns;
    private long _runLength;
    private bool _lastWasCandidate;

    // Silences of the candidate that have ended, in values of the baseline.
    private long _longestGap;
    private long _latestGap;
    private long _backAtTurn;

    public long BaselineCount => _baselineCount;

    public long CandidateCount => _candidateCount;

    public bool AreMany => _turns >= Fewest;

    /// <summary>The baseline's values since the candidate's first, if the two take turns; else 0.</summary>
    public long BaselineMeanwhile => AreMany ? _baselineCount : 0;

    private bool IsRunLong =>
        IsLong(_runLength, 2.0 * ((_lastWasCandidate ? _candidateCount : _baselineCount) - _runLength) / Math.Max(2, _turns));

    /// <summary>Whether a gap is too long for chance.</summary>
    private static bool IsLong(long gap, double usual) => gap > QuietMargin + (QuietFactor * Math.Max(1, usual));

    /// <summary>Counts a value, and says whether it begins a turn.</summary>
    public bool Add(bool isCandidate)
    {
        bool isNewTurn = _runLength > 0 && isCandidate != _lastWasCandidate;
        if (isNewTurn)
        {
            if (isCandidate && AreMany && IsRunLong)
            {
                (_longestGap, _latestGap, _backAtTurn) = (Math.Max(_longestGap, _runLength), _runLength, _turns + TurnsToComeBack);
            }

            (_turns, _runLength) = (_turns + 1, 0);
        }

        (_lastWasCandidate, _runLength) = (isCandidate, _runLength + 1);
        (isCandidate ? ref _candidateCount : ref _baselineCount)++;
        return isNewTurn;
    }

    /// <summary>The side that has stopped while the other went on, if one has.</summary>
    /// <param name="mayTakeTurns">Whether one side may simply have been measured after the other.</param>
    /// <param name="longestShare">The share of the stream that an outage of the candidate may have taken, once it is over.</param>
    public Silence? Silence(bool mayTakeTurns, double longestShare) =>
        IsRunLong && (AreMany || !mayTakeTurns) ? new(OfCandidate: !_lastWasCandidate, _runLength, IsOver: false)
        : _longestGap > longestShare * _baselineCount ? new(OfCandidate: true, _longestGap, IsOver: true)
        : _turns < _backAtTurn ? new(OfCandidate: true, _latestGap, IsOver: true)
        : null;

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _baselineCount);
        state.Sync(2, ref _candidateCount);
        state.Sync(3, ref _turns);
        state.Sync(4, ref _runLength);
        state.Sync(5, ref _lastWasCandidate);
        state.Sync(6, ref _longestGap);
        state.Sync(7, ref _latestGap);
        state.Sync(8, ref _backAtTurn);
    }
}
