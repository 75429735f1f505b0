-- Times are .NET ticks in UTC. Columns named tenant, model_key and site_key hold folded names.

create table tenants (
    tenant text primary key,
    name text not null,
    audit_sequence integer not null default 0,
    audit_hash text not null default ''
) strict;

create table api_keys (
    id text primary key,
    tenant text not null,
    name text not null,
    role text not null,
    site text,
    hash blob not null,
    created_at integer not null,
    revoked_at integer
) strict;

create table secrets (
    kind text not null,
    name text not null,
    value text not null,
    primary key (kind, name)
) strict;

create table models (
    id integer primary key,
    tenant text not null,
    model_key text not null,
    name text not null,
    spec text not null,
    policy_version integer not null default 0,
    -- Rises when the thresholds or the policy change.
    definition integer not null default 0,
    sites integer not null default 0,
    totals blob,
    import_fingerprint text,
    importing integer not null default 0,
    created_at integer not null,
    unique (tenant, model_key)
) strict;

create table policies (
    model integer not null,
    version integer not null,
    document text not null,
    primary key (model, version)
) strict;

create table sites (
    id integer primary key,
    model integer not null,
    site_key text not null,
    name text not null,
    -- The last journal entry that status and summaries include, and the thresholds for which they were made.
    summarised integer not null default 0,
    thresholds text not null,
    behind integer not null default 0,
    wake_at integer,
    status text,
    share blob,
    -- The share of this site's that the model's totals contain.
    pooled_share blob,
    unique (model, site_key)
) strict;

create index sites_to_wake on sites (wake_at) where wake_at is not null;

-- A row holds the entries that a site committed together; sequence numbers the first of them.
create table journal (
    site integer not null,
    sequence integer not null,
    hash blob not null,
    entries blob not null,
    primary key (site, sequence)
) strict;

create table cases (
    site integer not null,
    id text not null,
    time integer not null,
    sequence integer not null,
    due integer,
    record blob not null,
    primary key (site, id)
) strict, without rowid;

create index cases_due on cases (site, due, sequence) where due is not null;

create table summaries (
    site integer not null,
    month integer not null,
    totals blob not null,
    summary blob not null,
    primary key (site, month)
) strict;

create table revisions (
    site integer not null,
    revision integer not null,
    time integer not null,
    month integer not null,
    intercept real not null,
    slope real not null,
    document text not null,
    learner blob not null,
    primary key (site, revision)
) strict;

create index revisions_by_month on revisions (site, month, revision);

create table mode_changes (
    site integer not null,
    sequence integer not null,
    time integer not null,
    mode text not null,
    revision integer,
    primary key (site, sequence)
) strict;

create table alerts (
    id integer primary key,
    tenant text not null,
    model text not null,
    model_key text not null,
    site text not null,
    site_key text not null,
    kind text not null,
    message text not null,
    time integer not null,
    likely_start integer not null,
    rings integer not null,
    last_rung_at integer not null,
    closed_at integer,
    closed_by text,
    note text
) strict;

create unique index alerts_open on alerts (tenant, model_key, site_key, kind) where closed_at is null;
create index alerts_by_site on alerts (tenant, model_key, site_key, id);

create table proposals (
    id integer primary key,
    tenant text not null,
    model_key text not null,
    site_key text,
    -- Null for a proposal that a site raised itself.
    requester text,
    time integer not null,
    document text not null,
    status text not null,
    closed_at integer,
    closed_by text,
    note text
) strict;

create index proposals_by_site on proposals (tenant, model_key, site_key, id);

create table audit (
    tenant text not null,
    id integer not null,
    time integer not null,
    actor text not null,
    action text not null,
    model text,
    site text,
    reason text,
    detail text not null,
    hash text not null,
    model_key text,
    site_key text,
    search text not null,
    primary key (tenant, id)
) strict;

create table webhooks (
    id integer primary key autoincrement,
    tenant text not null,
    url text not null,
    secret text not null,
    created_at integer not null
) strict;

create table deliveries (
    id integer primary key autoincrement,
    webhook integer not null,
    body text not null,
    attempts integer not null default 0,
    next_at integer,
    delivered_at integer,
    error text
) strict;

create index deliveries_due on deliveries (next_at) where next_at is not null;
