import { inArray } from "drizzle-orm";
import { vi } from "vitest";
import { inDatabase } from "./in-database.ts";
import type { Parlor } from "./parlor.ts";

const PATIENCE = { timeout: 45_000, interval: 150 };

/**
 * Waits until no job is queued or running. A test that counts calls for titles or summaries begins with this, because
 * an earlier test's job would call its scripts too.
 */
export function jobsDone(parlor: Parlor): Promise<void> {
  return vi.waitFor(async () => {
    const active = await inDatabase(parlor, ({ query, tables: { jobs } }) =>
      query
        .select({ type: jobs.type, status: jobs.status })
        .from(jobs)
        .where(inArray(jobs.status, ["queued", "running"])),
    );
    if (active.length > 0) throw new Error(`Jobs have not ended: ${JSON.stringify(active)}`);
  }, PATIENCE);
}
