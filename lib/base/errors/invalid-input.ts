import type { ZodError, ZodType } from "zod";
import { ParlorError } from "./parlor-error";

export function invalidInput(error: ZodError): ParlorError {
  const issues = error.issues.slice(0, 10).map((issue) => {
    const field = issue.path.join(".");
    const missing = field !== "" && issue.code === "invalid_type" && issue.message.endsWith("received undefined");
    return { field, missing, message: missing ? "This field is required" : issue.message.slice(0, 300) };
  });
  return new ParlorError(
    issues.some((issue) => issue.missing) ? "MISSING_REQUIRED_FIELD" : "INVALID_PARAMETER",
    issues.map(({ field, message }) => `${field ? `${field}: ` : ""}${message.replace(/\.$/, "")}.`).join(" "),
    { fields: issues.map(({ field, message }) => ({ field, message })) },
  );
}

export function parseInput<Value>(schema: ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (!result.success) throw invalidInput(result.error);
  return result.data;
}
