-- What Orleans's AdoNet clustering needs. Each change is one statement, so a silo that freezes holds no lock.
-- A change first takes the cluster's row at the version that its silo read. That admits one of any rivals; the rest change nothing.

create table clusters (
    cluster text primary key,
    version integer not null default 0
);

create table silos (
    cluster text not null references clusters on delete cascade,
    address text not null,
    port integer not null,
    generation integer not null,
    name text not null,
    host text not null,
    -- Orleans's SiloStatus: 2 is joining, 3 active, 4 and 5 leaving, and 6 dead.
    status integer not null,
    gateway_port integer not null,
    suspicions text,
    started_at timestamptz not null,
    alive_at timestamptz not null,
    primary key (cluster, address, port, generation)
);

insert into OrleansQuery (QueryKey, QueryText) values
('InsertMembershipVersionKey',
 'with added as (insert into clusters (cluster) values (@DeploymentId) on conflict do nothing returning 1)
  select count(*) from added'),
('InsertMembershipKey',
 'with turn as (select cluster from clusters where cluster = @DeploymentId and version = @Version for update),
  added as (
      insert into silos (cluster, address, port, generation, name, host, status, gateway_port, started_at, alive_at)
      select cluster, @Address, @Port, @Generation, @SiloName, @HostName, @Status, @ProxyPort, @StartTime, @IAmAliveTime from turn
      on conflict do nothing returning cluster),
  raised as (update clusters set version = version + 1 where cluster in (select cluster from added) returning 1)
  select count(*) from raised'),
('UpdateMembershipKey',
 'with turn as (select cluster from clusters where cluster = @DeploymentId and version = @Version for update),
  changed as (
      update silos set status = @Status, suspicions = @SuspectTimes, alive_at = greatest(alive_at, @IAmAliveTime)
      where cluster in (select cluster from turn) and (address, port, generation) = (@Address, @Port, @Generation) returning cluster),
  raised as (update clusters set version = version + 1 where cluster in (select cluster from changed) returning 1)
  select count(*) from raised'),
('UpdateIAmAlivetimeKey',
 'update silos set alive_at = greatest(alive_at, @IAmAliveTime)
  where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation)'),
('MembershipReadAllKey',
 'select c.cluster as DeploymentId, address, port, generation, name as SiloName, host as HostName, status, gateway_port as ProxyPort,
      suspicions as SuspectTimes, started_at as StartTime, alive_at as IAmAliveTime, version
  from clusters c left join silos s on s.cluster = c.cluster where c.cluster = @DeploymentId'),
('MembershipReadRowKey',
 'select c.cluster as DeploymentId, address, port, generation, name as SiloName, host as HostName, status, gateway_port as ProxyPort,
      suspicions as SuspectTimes, started_at as StartTime, alive_at as IAmAliveTime, version
  from clusters c left join silos s on (s.cluster, address, port, generation) = (c.cluster, @Address, @Port, @Generation)
  where c.cluster = @DeploymentId'),
('GatewaysQueryKey',
 'select address, gateway_port as ProxyPort, generation from silos where cluster = @DeploymentId and status = @Status and gateway_port > 0'),
('CleanupDefunctSiloEntriesKey',
 'delete from silos where cluster = @DeploymentId and status <> 3 and alive_at < @IAmAliveTime'),
('CleanupDefunctSiloEntryKey',
 'delete from silos
  where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation) and status = 6
      and started_at = @StartTime and alive_at = @IAmAliveTime and coalesce(suspicions, '''') = coalesce(@SuspectTimes, '''')'),
('DeleteMembershipTableEntriesKey',
 'delete from clusters where cluster = @DeploymentId');
