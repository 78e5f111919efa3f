import { log, loggable } from "@/lib/base/process/log";
import { isParlorError, ParlorError } from "./parlor-error";

// SQLite's codes, the system's, then PostgreSQL's classes: connection, resources, operator intervention, read-only.
const outageCode =
  /^(SQLITE_(FULL|IOERR|BUSY|CANTOPEN|READONLY)|E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|08...$|53...$|57...$|25006$)/;
// node-postgres gives these no code.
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
