-- For a case's neighbours, and for the cases of a period.
create index cases_by_time on cases (site, time, sequence);
