using System.Net;
using System.Text;

namespace RevisionGrid.Silo.Web;

/// <summary>client_secret_basic (RFC 6749, section 2.3.1). The only posts are to the token and pushed authorisation endpoints.</summary>
internal sealed class BasicClientSecret(string clientId, string secret) : DelegatingHandler(new SocketsHttpHandler())
{
    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (request.Method == HttpMethod.Post)
        {
            var pair = $"{WebUtility.UrlEncode(clientId)}:{WebUtility.UrlEncode(secret)}";
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(pair)));
        }

        return base.SendAsync(request, cancellationToken);
    }
}
