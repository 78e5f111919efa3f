import { startPostgres } from "./services.ts";

/** One PostgreSQL server for all suites; each makes a database of its own on it. */
export default async function setUp(): Promise<() => Promise<unknown>> {
  // The tests kill Parlor, never this server or the machine.
  const postgres = await startPostgres("-c", "fsync=off");
  process.env.PARLOR_TEST_POSTGRES_URL = postgres.url;
  return postgres.stop;
}
