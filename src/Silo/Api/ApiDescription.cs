using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

/// <summary>The OpenAPI document. Routes read their own bodies and queries, so they declare them here.</summary>
internal static class ApiDescription
{
    private const string Json = "application/json";
    public const string KeyScheme = "key";

    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route) => route.WithMetadata(new Body(typeof(T), null));

    public static RouteHandlerBuilder TakesOneOrMany<T, TAnswer>(this RouteHandlerBuilder route) =>
        route.WithMetadata(new Body(typeof(T), typeof(TAnswer)));

    public static RouteHandlerBuilder Filters(this RouteHandlerBuilder route, params string[] names) =>
        route.WithMetadata(new QueryNames(names));

    public static void Configure(OpenApiOptions options)
    {
        options.ShouldInclude = route =>
            route.RelativePath is "healthz" or "readyz" || $"/{route.RelativePath}".StartsWith(ApiHost.Prefix, StringComparison.Ordinal);
        options.AddSchemaTransformer((schema, context, _) => DescribeConverted(schema, context.JsonTypeInfo.Type));
        options.AddOperationTransformer(Describe);
        options.AddDocumentTransformer(
            (document, _, _) =>
            {
                document.Info = new()
                {
                    Title = "RevisionGrid",
                    Version = "1",
                    Description = "Corrects a risk model's scores online, per site. Not a certified medical device.",
                };
                document.Servers = [];
                document.Tags = null;
                (document.Components ??= new()).SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
                {
                    [KeyScheme] = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" },
                };
                return Task.CompletedTask;
            }
        );
    }

    private static async Task Describe(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (context.Description.RelativePath is "healthz" or "readyz")
        {
            return;
        }

        var permission = ApiAccess.PermissionOf(metadata);
        var roles = Enum.GetValues<Role>()
            .Where(role =>
                new Caller
                {
                    Tenant = "",
                    Id = "",
                    Name = "",
                    Role = role,
                }.May(permission)
            );
        operation.Description = $"Roles: {string.Join(", ", roles.Select(ContractJson.Name))}.";
        operation.Security = [new() { [new OpenApiSecuritySchemeReference(KeyScheme, context.Document)] = [] }];
        var responses = operation.Responses ??= [];
        responses["default"] = new OpenApiResponse
        {
            Description = "A refusal. Repeat the call after 429 or 503.",
            Content = Content("application/problem+json", await Named(typeof(Problem))),
        };
        foreach (var name in metadata.OfType<QueryNames>().SelectMany(query => query.Names))
        {
            var type = name switch
            {
                "before" or "limit" => JsonSchemaType.Integer,
                "open" => JsonSchemaType.Boolean,
                _ => JsonSchemaType.String,
            };
            (operation.Parameters ??= []).Add(
                new OpenApiParameter
                {
                    Name = name,
                    In = ParameterLocation.Query,
                    Schema = new OpenApiSchema { Type = type },
                }
            );
        }

        if (metadata.OfType<Body>().FirstOrDefault() is not { } body)
        {
            return;
        }

        var request = await Named(body.Request);
        operation.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = Content(Json, body.BatchAnswer is null ? request : OneOrMany(request, request)),
        };
        if (body.BatchAnswer is not null)
        {
            var answer = await Named(body.BatchAnswer);
            var item = new OpenApiSchema { AnyOf = [answer, await Named(typeof(RefusedItem))] };
            responses["200"] = new OpenApiResponse
            {
                Description = "The answer, or for an array the answers in order.",
                Content = Content(Json, OneOrMany(answer, item)),
            };
        }

        async Task<IOpenApiSchema> Named(Type type)
        {
            context.Document!.AddComponent(type.Name, (IOpenApiSchema)await context.GetOrCreateSchemaAsync(type, null, cancellation));
            return new OpenApiSchemaReference(type.Name, context.Document);
        }
    }

    private static OpenApiSchema OneOrMany(IOpenApiSchema one, IOpenApiSchema item) =>
        new()
        {
            OneOf =
            [
                one,
                new OpenApiSchema
                {
                    Type = JsonSchemaType.Array,
                    Items = item,
                    MaxItems = Limits.BatchItems,
                },
            ],
        };

    private static Dictionary<string, OpenApiMediaType> Content(string mediaType, IOpenApiSchema schema) =>
        new() { [mediaType] = new() { Schema = schema } };

    // A type with a converter of its own gets an empty schema unless it is described.
    private static Task DescribeConverted(OpenApiSchema schema, Type type)
    {
        if (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
        {
            (schema.Type, schema.Format) = (
                type == typeof(DateTimeOffset) ? JsonSchemaType.String : JsonSchemaType.String | JsonSchemaType.Null,
                "date-time"
            );
        }
        else if (type == typeof(IReadOnlyDictionary<string, CaseValue>))
        {
            schema.AdditionalProperties = new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.String | JsonSchemaType.Null };
        }
        else if (type == typeof(ModelSpec))
        {
            Reflect(schema, type);
        }

        return Task.CompletedTask;
    }

    private static OpenApiSchema Reflect(OpenApiSchema schema, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        schema.Type = type.IsEnum
            ? JsonSchemaType.String
            : Type.GetTypeCode(type) switch
            {
                TypeCode.String => JsonSchemaType.String,
                TypeCode.Boolean => JsonSchemaType.Boolean,
                TypeCode.Double => JsonSchemaType.Number,
                TypeCode.Object => type.IsGenericType ? JsonSchemaType.Array : JsonSchemaType.Object,
                _ => JsonSchemaType.Integer,
            };
        schema.Enum = type.IsEnum ? [.. Enum.GetNames(type).Select(name => (JsonNode)JsonNamingPolicy.CamelCase.ConvertName(name))] : null;
        schema.Items = schema.Type is JsonSchemaType.Array ? Reflect(new(), type.GenericTypeArguments[0]) : null;
        schema.Properties =
            schema.Type is JsonSchemaType.Object
                ? type.GetProperties()
                    .ToDictionary(
                        property => JsonNamingPolicy.CamelCase.ConvertName(property.Name),
                        IOpenApiSchema (property) => Reflect(new(), property.PropertyType)
                    )
                : null;
        return schema;
    }

    private sealed record Body(Type Request, Type? BatchAnswer);
}
