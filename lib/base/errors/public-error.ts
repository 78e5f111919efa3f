import { log, loggable } from "@/lib/base/process/log";
import { isParlorError, ParlorError } from "./parlor-error";

// The codes of a database outage: SQLite's, the operating system's, then PostgreSQL's for connection (08), resources
// (53), operator intervention (57) and read-only (25006).
const outageCode =
  /^(SQLITE_(FULL|IOERR|BUSY|CANTOPEN|READONLY)|E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|08...$|53...$|57...$|25006$)/;
// Outages that node-postgres reports without a code.
const outageMessage =
  /connection terminated|timeout exceeded when trying to connect|query read timeout|is not queryable/i;

/** Turns anything thrown into what a caller may see, and logs what the caller will not see. */
export function publicError(error: unknown, requestId?: string): ParlorError {
  if (isParlorError(error)) return error;
  const cause = loggable(error);
  if (outageCode.test(String(cause.code)) || outageMessage.test(cause.message)) {
    log().warn({ requestId, code: cause.code, reason: cause.message }, "the database is unavailable");
    return storageUnavailable(cause.code === "SQLITE_FULL" || cause.code === "53100");
  }
  log().error({ requestId, error: cause }, "unexpected error");
  return new ParlorError("INTERNAL_ERROR", "Something went wrong inside Parlor. The server's log has the cause.");
}

export function storageUnavailable(diskFull = false): ParlorError {
  return new ParlorError(
    "STORAGE_UNAVAILABLE",
    diskFull
      ? "The disk that holds Parlor's database is full. Free some space, then try again."
      : "Parlor cannot reach its database. Try again in a moment.",
  );
}
