-- What Orleans's AdoNet persistence needs. Every grain here has a string key, which arrives as the extension.

create table grain_state (
    state_name text not null,
    grain_key text not null,
    version integer not null,
    payload bytea
);

-- Three long names, escaped, can pass the size limit of an index entry. An escaped key has no backslash for the cast to misread.
create unique index grain_state_by_key on grain_state (state_name, sha256(grain_key::bytea));

create table OrleansQuery (
    QueryKey text primary key,
    QueryText text not null
);

insert into OrleansQuery (QueryKey, QueryText) values
('ReadFromStorageKey',
 'select payload as PayloadBinary, version as Version from grain_state
  where state_name = @GrainTypeString and sha256(grain_key::bytea) = sha256(@GrainIdExtensionString::bytea)'),
('WriteToStorageKey',
 'insert into grain_state (state_name, grain_key, version, payload)
  values (@GrainTypeString, @GrainIdExtensionString, coalesce(@GrainStateVersion, 0) + 1, @PayloadBinary)
  on conflict (state_name, sha256(grain_key::bytea)) do update set version = grain_state.version + 1, payload = excluded.payload
  where grain_state.version = @GrainStateVersion
  returning version as NewGrainStateVersion'),
('ClearStorageKey',
 'update grain_state set version = version + 1, payload = null
  where state_name = @GrainTypeString and sha256(grain_key::bytea) = sha256(@GrainIdExtensionString::bytea) and version = @GrainStateVersion
  returning version');
