-- What Orleans's AdoNet persistence needs. Every grain here has a string key, which arrives as the extension.

create table grain_state (
    state_name text not null,
    grain_key text not null,
    version integer not null,
    payload blob,
    primary key (state_name, grain_key)
) strict;

create table OrleansQuery (
    QueryKey text primary key,
    QueryText text not null
) strict;

insert into OrleansQuery (QueryKey, QueryText) values
('ReadFromStorageKey',
 'select payload as PayloadBinary, version as Version from grain_state
  where state_name = @GrainTypeString and grain_key = @GrainIdExtensionString'),
('WriteToStorageKey',
 'insert into grain_state (state_name, grain_key, version, payload)
  values (@GrainTypeString, @GrainIdExtensionString, coalesce(@GrainStateVersion, 0) + 1, @PayloadBinary)
  on conflict (state_name, grain_key) do update set version = grain_state.version + 1, payload = excluded.payload
  where grain_state.version = @GrainStateVersion
  returning version as NewGrainStateVersion'),
('ClearStorageKey',
 'update grain_state set version = version + 1, payload = null
  where state_name = @GrainTypeString and grain_key = @GrainIdExtensionString and version = @GrainStateVersion
  returning version');
