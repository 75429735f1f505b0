-- SQLite gives the id of a deleted row out again, unless the table says autoincrement, which takes making it anew. An id that came back
-- would hand a deleted site's leftover rows to a new site, and an approval to another proposal.

create table new_models (
    id integer primary key autoincrement,
    tenant text not null,
    model_key text not null,
    name text not null,
    spec text not null,
    policy_version integer not null default 0,
    definition integer not null default 0,
    sites integer not null default 0,
    totals blob,
    import_fingerprint text,
    importing integer not null default 0,
    created_at integer not null,
    owner text,
    intended_use text,
    outcome_definition text,
    unique (tenant, model_key)
) strict;

insert into new_models select * from models;
drop table models;
alter table new_models rename to models;

create table new_sites (
    id integer primary key autoincrement,
    model integer not null,
    site_key text not null,
    name text not null,
    summarised integer not null default 0,
    thresholds text not null,
    behind integer not null default 0,
    wake_at integer,
    status text,
    share blob,
    pooled_share blob,
    damage text,
    rebuild integer not null default 0,
    unique (model, site_key)
) strict;

insert into new_sites select * from sites;
drop table sites;
alter table new_sites rename to sites;
create index sites_to_wake on sites (wake_at) where wake_at is not null;

create table new_alerts (
    id integer primary key autoincrement,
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

insert into new_alerts select * from alerts;
drop table alerts;
alter table new_alerts rename to alerts;
create unique index alerts_open on alerts (tenant, model_key, site_key, kind) where closed_at is null;
create index alerts_by_site on alerts (tenant, model_key, site_key, id);

create table new_proposals (
    id integer primary key autoincrement,
    tenant text not null,
    model_key text not null,
    site_key text,
    requester text,
    time integer not null,
    document text not null,
    status text not null,
    closed_at integer,
    closed_by text,
    note text,
    details text
) strict;

insert into new_proposals select * from proposals;
drop table proposals;
alter table new_proposals rename to proposals;
create index proposals_by_site on proposals (tenant, model_key, site_key, id);
