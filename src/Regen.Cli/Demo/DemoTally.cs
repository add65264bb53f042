namespace Regen.Cli.Demo;

/// <summary>
/// How often each interval held the truth, over independent queues. Looks at one queue share their data,
/// so counting those would prove nothing.
/// </summary>
internal sealed record DemoTally(int Queues = 0, int Ours = 0, int Textbook = 0)
{
    public DemoTally With(DemoLook look) => new(Queues + 1, Ours + (look.OursHolds ? 1 : 0), Textbook + (look.TextbookHolds ? 1 : 0));
}
