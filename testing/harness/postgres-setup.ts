import { startPgBouncer, startPostgres } from "./services.ts";

/**
 * One PostgreSQL server for all suites; each makes a database of its own on it. With PARLOR_TEST_PGBOUNCER they reach
 * it through that pooler.
 */
export default async function setUp(): Promise<() => Promise<unknown>> {
  // The tests kill Parlor, never this server or the machine.
  const postgres = await startPostgres("-c", "fsync=off");
  // The idle connections of hundreds of finished tests would otherwise use up the server's.
  const pooler = process.env.PARLOR_TEST_PGBOUNCER
    ? await startPgBouncer(postgres.url, "server_idle_timeout = 3", "max_client_conn = 500")
    : undefined;
  process.env.PARLOR_TEST_POSTGRES_URL = (pooler ?? postgres).url;
  process.env.PARLOR_TEST_DIRECT_POSTGRES_URL = postgres.url;
  return () => Promise.all([pooler?.stop(), postgres.stop()]);
}
