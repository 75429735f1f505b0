FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Silo --configuration Release --output /app -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# curl is for the health check. A new volume takes the owner of the folder that it is mounted on.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends curl \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o "$APP_UID" -m 700 /data /certificates
COPY --from=build /app /app
# The base image sets this, and --urls would override it with a warning.
ENV ASPNETCORE_HTTP_PORTS=
USER $APP_UID
WORKDIR /data
EXPOSE 8080
ENTRYPOINT ["dotnet", "/app/RevisionGrid.Silo.dll"]
CMD ["serve", "--data", "/data", "--urls", "http://0.0.0.0:8080"]
