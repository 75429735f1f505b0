-- Each spec that a model has had, once it has had two. spec_version is a model's latest, the one that a site served when it last
-- stored its share, and the one that answered a summary's cases.
create table versions (
    model integer not null,
    version integer not null,
    document text not null,
    primary key (model, version)
) strict;

alter table models add column spec_version integer not null default 1;
alter table sites add column spec_version integer not null default 1;

create table summaries_by_version (
    site integer not null,
    month integer not null,
    totals blob not null,
    summary blob not null,
    spec_version integer not null default 1,
    primary key (site, month, spec_version)
) strict;
insert into summaries_by_version (site, month, totals, summary) select site, month, totals, summary from summaries;
drop table summaries;
alter table summaries_by_version rename to summaries;
