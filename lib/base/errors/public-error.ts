import { log, loggable } from "@/lib/base/process/log";
import { AFTER_DAMAGE, isDatabaseDamage, isDatabaseOutage, isOverload } from "../process/database-faults";
import { isParlorError, ParlorError } from "./parlor-error";

/** Turns anything thrown into what a caller may see, and logs what the caller will not see. */
export function publicError(error: unknown, requestId?: string): ParlorError {
  if (isParlorError(error)) return error;
  const cause = loggable(error);
  if (isDatabaseOutage(error) || isOverload(error)) {
    log().warn({ requestId, code: cause.code, reason: cause.message }, "the database is unavailable");
    return storageUnavailable(cause.code === "SQLITE_FULL" || cause.code === "53100");
  }
  log().error({ requestId, error: cause }, "unexpected error");
  if (isDatabaseDamage(error))
    return new ParlorError("INTERNAL_ERROR", `A part of Parlor's database is damaged. ${AFTER_DAMAGE}`);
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
