import { loggable } from "./log";

// SQLite's codes, the operating system's, then PostgreSQL's for connection (08), resources (53), operator intervention
// (57) and read-only (25006).
const OUTAGE_CODE =
  /^(STORAGE_UNAVAILABLE|SQLITE_(FULL|IOERR|BUSY|CANTOPEN|READONLY)|E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|08...$|53...$|57...$|25006$)/;
// Outages that node-postgres reports without a code.
const OUTAGE_MESSAGE =
  /connection terminated|timeout exceeded when trying to connect|query read timeout|is not queryable/i;

/** Whether an error says that the database cannot be used just now, whatever is asked of it. Such an error can pass. */
export function isDatabaseOutage(error: unknown): boolean {
  const { code, message } = loggable(error);
  return !isOverload(error) && (OUTAGE_CODE.test(String(code)) || OUTAGE_MESSAGE.test(message));
}

/** Whether PostgreSQL gave a statement up for its time or memory. That may pass, or may be the fault of one row. */
export const isOverload = (error: unknown): boolean => /^(57014|53200)$/.test(String(loggable(error).code));

/** Whether SQLite has found a part of its file damaged, or a stored value cannot be decoded. */
export const isDatabaseDamage = (error: unknown): boolean =>
  /^(SQLITE_(CORRUPT|NOTADB)|DAMAGED_VALUE)/.test(String(loggable(error).code));

export const AFTER_DAMAGE =
  'Save what can still be read with "parlor rescue DIR", or restore a backup into an empty folder.';
