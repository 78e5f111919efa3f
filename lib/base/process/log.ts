import type { Logger } from "pino";
import { slot } from "./slot";

export const logSlot = slot<Logger>("log");
export const log = logSlot.get;

/** What may be logged of an error. Drizzle's own message holds the bound parameters, that is, somebody's chat. */
export function loggable(error: unknown): { message: string; code?: unknown; stack?: string } {
  if (!(error instanceof Error)) return { message: "Something that is not an error was thrown." };
  if (error.message.startsWith("Failed query:")) return loggable(error.cause);
  const frames = error.stack?.split("\n").filter((line) => /^\s+at /.test(line));
  return { message: error.message, code: (error as { code?: unknown }).code, stack: frames?.slice(0, 8).join("\n") };
}
