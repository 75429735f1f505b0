-- Each spec that a model has had, once it has had two. spec_version is a model's latest, the one that a site served when it last
-- stored its share, and the one that answered a summary's cases.
create table versions (
    model bigint not null,
    version bigint not null,
    document text not null,
    primary key (model, version)
);

alter table models add column spec_version bigint not null default 1;
alter table sites add column spec_version bigint not null default 1;

alter table summaries add column spec_version bigint not null default 1;
alter table summaries drop constraint summaries_pkey;
alter table summaries add primary key (site, month, spec_version);
