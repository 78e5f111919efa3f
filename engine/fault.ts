import type { EngineFault } from "@/lib/models/local/engine-messages";

/** A failure whose kind is known. The server puts it into words. */
export class Fault extends Error {
  constructor(
    readonly fault: EngineFault,
    detail = "",
  ) {
    super(detail);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
