// A pooler in transaction mode, such as PgBouncer, may run each transaction on another server connection. So nothing
// may outlive a transaction: no SET without LOCAL, no session lock, no LISTEN and no named prepared statement.
import pg from "pg";

const CONNECT_TIMEOUT_MS = 10_000;
export const STATEMENT_TIMEOUT_MS = 15_000;

export const TIMEOUTS = {
  statement_timeout: STATEMENT_TIMEOUT_MS,
  idle_in_transaction_session_timeout: STATEMENT_TIMEOUT_MS,
};

/** For a connection that could not be given `TIMEOUTS` when it was opened. */
export const BEGIN_WITH_TIMEOUTS = [
  "begin",
  ...Object.entries(TIMEOUTS).map(([name, value]) => `set local ${name} = ${value}`),
].join("; ");

// A connection that breaks emits "error", which ends the process unless somebody listens. Its next query fails anyway.
export const ignore = (): void => undefined;

export const connectionTo = (url: string): pg.ClientConfig => ({
  connectionString: url,
  connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
});

/** Runs `work` on a dedicated connection, which has no statement timeout unless `config` gives one. */
export async function withClient<Value>(
  url: string,
  work: (client: pg.Client) => Promise<Value>,
  config: pg.ClientConfig = {},
): Promise<Value> {
  const client = new pg.Client({ ...connectionTo(url), ...config }).on("error", ignore);
  await client.connect();
  return work(client).finally(() => client.end());
}

/** Whether a connection can be opened with `TIMEOUTS`. A pooler either refuses them, or drops them without a word. */
export async function acceptsTimeouts(url: string): Promise<boolean> {
  const applied = `select 1 from pg_settings where name = 'statement_timeout' and source = 'client'`;
  try {
    return (await withClient(url, (client) => client.query(applied), TIMEOUTS)).rows.length > 0;
  } catch (error) {
    const isRefused =
      error instanceof pg.DatabaseError && Object.keys(TIMEOUTS).some((name) => error.message.includes(name));
    if (isRefused) return false;
    throw error;
  }
}
