using System.Net;
using System.Net.Sockets;

namespace RevisionGrid.Silo.Hosting;

/// <summary>Tries an address before a server does, whose own failure would be a page of stack trace after joining the cluster.</summary>
internal static class Listeners
{
    public static void Check(IPEndPoint endpoint, string option)
    {
        if (Obstacle(endpoint) is { } obstacle)
        {
            throw RevisionGridException.Invalid(option, $"Cannot listen on {endpoint}: {obstacle}. Choose another with --{option}.");
        }
    }

    public static string? Obstacle(IPEndPoint endpoint)
    {
        try
        {
            using var listener = new TcpListener(endpoint);
            listener.Start();
            return null;
        }
        catch (SocketException error)
        {
            return error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is already in use",
                SocketError.AddressNotAvailable => "this machine does not have that address",
                _ => error.Message,
            };
        }
    }
}
