namespace RevisionGrid.Silo.Tests.Grains;

// The grains' tests again, on PostgreSQL.

[OnPostgres]
public sealed class AlertTestsOnPostgres(TestSilo silo) : AlertTests(silo);

[OnPostgres]
public sealed class CorrectionTestsOnPostgres(TestSilo silo) : CorrectionTests(silo);

[OnPostgres]
public sealed class MetricsTestsOnPostgres(TestSilo silo) : MetricsTests(silo);

[OnPostgres]
public sealed class ModeTestsOnPostgres(TestSilo silo) : ModeTests(silo);

[OnPostgres]
public sealed class ProposalTestsOnPostgres(TestSilo silo) : ProposalTests(silo);

[OnPostgres]
public sealed class StorageTestsOnPostgres(TestSilo silo) : StorageTests(silo);

[OnPostgres]
public sealed class VerifyTestsOnPostgres(TestSilo silo) : VerifyTests(silo);

[OnPostgres]
public sealed class WebhookTestsOnPostgres(TestSilo silo) : WebhookTests(silo);

[OnPostgres]
public sealed class WindowTestsOnPostgres(TestSilo silo) : WindowTests(silo);

[OnPostgres]
public sealed class SharingTestsOnPostgres : SharingTests;

[OnPostgres]
public sealed class CaseRouteTestsOnPostgres(TestSilo silo) : Api.CaseRouteTests(silo);

[OnPostgres]
public sealed class AccessTestsOnPostgres(TestSilo silo) : Api.AccessTests(silo);

[OnPostgres]
public sealed class DamagedDataTestsOnPostgres(TestSilo silo) : DamagedDataTests(silo);

[OnPostgres]
public sealed class LostEntryTestsOnPostgres(TestSilo silo) : LostEntryTests(silo);

[OnPostgres]
public sealed class RepairTestsOnPostgres(TestSilo silo) : RepairTests(silo);

[OnPostgres]
public sealed class ManySiteTestsOnPostgres : ManySiteTests;

[OnPostgres]
public sealed class EpisodeTestsOnPostgres(TestSilo silo) : EpisodeTests(silo);

[OnPostgres]
public sealed class EventTestsOnPostgres(TestSilo silo) : EventTests(silo);

[OnPostgres]
public sealed class SetAsideTestsOnPostgres(TestSilo silo) : SetAsideTests(silo);

[OnPostgres]
public sealed class NeighbourTestsOnPostgres(TestSilo silo) : NeighbourTests(silo);

[OnPostgres]
public sealed class VersionTestsOnPostgres(TestSilo silo) : VersionTests(silo);

[OnPostgres]
public sealed class SiteNameTestsOnPostgres(TestSilo silo) : SiteNameTests(silo);

[OnPostgres]
public sealed class JoiningAndLeavingTestsOnPostgres(TestSilo silo) : JoiningAndLeavingTests(silo);

[OnPostgres]
public sealed class CaseMistakeTestsOnPostgres(TestSilo silo) : CaseMistakeTests(silo);

[OnPostgres]
public sealed class ErasureTestsOnPostgres(TestSilo silo) : ErasureTests(silo);

[OnPostgres]
public sealed class RetentionTestsOnPostgres(TestSilo silo) : RetentionTests(silo);
