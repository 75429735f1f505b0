namespace RevisionGrid.Grains;

/// <summary>Takes a feed's calls through a site's queue, or on to the site that its name is an alias of.</summary>
internal sealed class CaseCalls(SiteQueue queue, Relearning relearning, IGrainFactory grains, GrainKey key)
{
    /// <summary>An id that is not valid is looked up as no id at all; the step then refuses it by name.</summary>
    public static string IdOf(string? id) => id is null || !Names.IsText(id) ? "" : id.Trim();

    public static T Given<T>(T? request) => request ?? throw RevisionGridException.Invalid(null, "The request is null.");

    public async Task<TAnswer> One<TRequest, TAnswer>(CaseVerb<TRequest, TAnswer> verb, TRequest request)
    {
        var (caller, (id, episode), other) = (CallerContext.Current, NamesOf(verb, Given(request)), (string?)null);
        var answer = await queue.Run([id], site =>
            site.Ledger.Standing.AliasOf is null ? verb.Step(site, request, caller) : UnlessPassedOn(site)
        );
        if (other is not null)
        {
            var item = (await verb.PassOn(Site(other), [request]))[0];
            return item.Error is { } refusal ? throw refusal.ToException() : item.Value!;
        }

        await (verb.Corrects(answer) ? relearning.WaitAWhile() : Task.CompletedTask);
        return answer;

        async ValueTask<TAnswer> UnlessPassedOn(OpenSite site) =>
            (other = await Aliasing.SiteFor(site.Ledger, id, episode)) is null ? await verb.Step(site, request, caller) : default!;
    }

    public async Task<BatchItem<TAnswer>[]> Many<TRequest, TAnswer>(CaseVerb<TRequest, TAnswer> verb, TRequest[] requests)
    {
        Limits.CheckBatch(Given(requests).Length);
        var (caller, names) = (CallerContext.Current, Array.ConvertAll(requests, request => NamesOf(verb, request)));
        var (items, passedOn, other) = (new BatchItem<TAnswer>[requests.Length], new List<int>(), (string?)null);
        try
        {
            await queue.Run(Answer, Array.ConvertAll(names, name => name.Id));
        }
        catch (RevisionGridException error) when (error.Kind is ErrorKind.Conflict)
        {
            // A site that is not serving refuses its own cases, and not a whole batch that has other sites' too.
            return Array.ConvertAll(requests, _ => new BatchItem<TAnswer> { Error = Refusal.Of(error) });
        }

        await (items.Any(item => item is { Value: { } answer } && verb.Corrects(answer)) ? relearning.WaitAWhile() : Task.CompletedTask);
        foreach (
            var (i, item) in passedOn.Count == 0 ? [] : passedOn.Zip(await verb.PassOn(Site(other!), passedOn.Select(i => requests[i])))
        )
        {
            items[i] = item;
        }

        return items;

        async Task Answer(OpenSite site)
        {
            if (requests is PredictionRequest[])
            {
                await site.Predictions.Prepare(names!);
            }

            other = site.Ledger.Standing.AliasOf;
            for (var i = 0; i < items.Length; i++)
            {
                try
                {
                    var request = Given(requests[i]);
                    if (other is not null && await Aliasing.SiteFor(site.Ledger, names[i].Id, names[i].Episode) is not null)
                    {
                        passedOn.Add(i);
                    }
                    else
                    {
                        items[i] = new() { Value = await verb.Step(site, request, caller) };
                    }
                }
                catch (RevisionGridException error) when (error.IsRefusal)
                {
                    items[i] = new() { Error = Refusal.Of(error) };
                }
            }
        }
    }

    private static (string Id, string Episode) NamesOf<TRequest, TAnswer>(CaseVerb<TRequest, TAnswer> verb, TRequest request)
    {
        var (id, episode) = request is null ? default : verb.Names(request);
        return (IdOf(id), IdOf(episode));
    }

    private ISiteGrain Site(string name) => grains.GetGrain<ISiteGrain>(key.WithSite(name).ToString());
}
