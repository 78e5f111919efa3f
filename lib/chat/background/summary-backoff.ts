import { and, eq } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { database } from "@/lib/platform/storage/database";
import { summaryJob, type SummaryPayload } from "./summary-job";

const MAX_WAIT_TURNS = 16;
const MESSAGES_PER_TURN = 2;

/** Whether a summary is to be tried now. */
interface Backoff {
  isWaiting: boolean;
  /** How many jobs in a row have failed with this model. */
  failures: number;
}

/**
 * A failed summary costs a prompt, and may push the chat's own out of a local server's cache. So the next try waits two
 * turns, and twice as many after each further failure. Another model, or a shorter branch, is tried at once.
 */
export async function readBackoff(
  queries: Queries,
  { conversationId, model }: Pick<SummaryPayload, "conversationId" | "model">,
  branchLength: number,
): Promise<Backoff> {
  const { conversations, jobs } = database().tables;
  const [dead] = await queries
    .select({ payload: jobs.payload })
    .from(conversations)
    .innerJoin(jobs, eq(jobs.id, conversations.summaryJobId))
    .where(and(eq(conversations.id, conversationId), eq(jobs.type, summaryJob.name), eq(jobs.status, "dead")));
  const failed = dead?.payload as SummaryPayload | undefined;
  if (!failed?.backoff || failed.model !== model) return { isWaiting: false, failures: 0 };
  const failures = failed.backoff.failures + 1;
  const turnsSince = (branchLength - failed.backoff.branchLength) / MESSAGES_PER_TURN;
  return { isWaiting: turnsSince >= 0 && turnsSince < Math.min(MAX_WAIT_TURNS, 2 ** failures), failures };
}
