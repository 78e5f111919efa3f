import type { Failure } from "@/lib/base/message/outcome";

export const statusOfCode = {
  INVALID_PARAMETER: 400,
  MISSING_REQUIRED_FIELD: 400,
  TOKEN_LIMIT_EXCEEDED: 400,
  INVALID_FILE_FORMAT: 400,
  CONTENT_POLICY_VIOLATION: 400,
  PII_DETECTED: 400,
  INVALID_API_KEY: 401,
  FORBIDDEN: 403,
  QUOTA_EXHAUSTED: 403,
  FEATURE_NOT_AVAILABLE: 403,
  NOT_FOUND: 404,
  TASK_NOT_FOUND: 404,
  CONFLICT: 409,
  TASK_NOT_COMPLETED: 409,
  TASK_ALREADY_CANCELLED: 409,
  TASK_EXPIRED: 410,
  FILE_TOO_LARGE: 413,
  REQUEST_TOO_LARGE: 413,
  EXTRACTION_FAILED: 422,
  RATE_LIMIT_EXCEEDED: 429,
  CONCURRENT_LIMIT_EXCEEDED: 429,
  INTERNAL_ERROR: 500,
  GENERATION_FAILED: 502,
  MODEL_UNAVAILABLE: 503,
  STORAGE_UNAVAILABLE: 503,
  MODEL_TIMEOUT: 504,
} as const;

export type ErrorCode = keyof typeof statusOfCode;

/** An error whose message and details are meant for the caller: they name the cause and what to do. */
export class ParlorError extends Error {
  override readonly name = "ParlorError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details?: Record<string, unknown>,
  ) {
    super(message);
  }
}

/** Checks by name: each bundle has its own copy of the class, so `instanceof` would fail across bundles. */
export function isParlorError(error: unknown): error is ParlorError {
  return (error as Error | undefined)?.name === "ParlorError";
}

export function notFound(what: string): ParlorError {
  return new ParlorError("NOT_FOUND", `There is no such ${what}. It may have been deleted.`);
}

/** For something that its owner can share. One message for both cases, so that it does not reveal what others have. */
export function notFoundOrNotShared(what: string): ParlorError {
  return new ParlorError("NOT_FOUND", `There is no such ${what}. It may have been deleted, or is not shared with you.`);
}

export function toFailure({ code, message, details }: ParlorError): Failure {
  return { code, message, ...(details && { details }) };
}

export function fromFailure({ code, message, details }: Failure): ParlorError {
  return new ParlorError(code as ErrorCode, message, details);
}
