using Microsoft.Extensions.DependencyInjection;

namespace Regen.Streaming;

/// <summary>Services that Regen.AspNetCore adds to a host along with its pipeline.</summary>
internal interface IHostExtension
{
    void AddTo(IServiceCollection services);
}
