import type { EngineFault } from "@/lib/models/local/engine-messages";

/** An engine failure of a known kind. The server turns it into a message, in `engineFailure`. */
export class Fault extends Error {
  constructor(
    readonly fault: EngineFault,
    detail = "",
  ) {
    super(detail);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
