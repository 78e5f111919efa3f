import type { Violation } from "@/lib/base/domain/extraction";

export type JsonSchema = Record<string, unknown>;

export const MAX_SCHEMA_LENGTH = 500_000;
const MAX_LISTED = 20;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const TIMED_OUT: Violation = {
  path: "",
  keyword: "timeout",
  message: "could not be checked: a pattern, a rule or a loop of references in the schema takes too long on it",
};

/** Falls back from Unicode mode, which refuses escapes such as `\-` that are common in other languages' schemas. */
export function regExpOf(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return new RegExp(pattern);
  }
}

export function listViolations(violations: Violation[]): string {
  const lines = [...new Set(violations.map(({ path, message }) => `${path} ${message}`.trim()))];
  const more = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more`] : [];
  return [...lines.slice(0, MAX_LISTED), ...more].join("; ");
}
