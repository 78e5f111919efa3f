import { startPostgres } from "./services.ts";

/** One PostgreSQL server for all suites; each makes a database of its own on it. */
export default async function setUp(): Promise<() => Promise<unknown>> {
  const postgres = await startPostgres();
  process.env.PARLOR_TEST_POSTGRES_URL = postgres.url;
  return postgres.stop;
}
