import { asc, desc, eq, type SQL } from "drizzle-orm";
import { z } from "zod";
import type { Queries } from "@/db/database";
import type { Tables } from "@/db/schema";
import { failureSchema } from "@/lib/base/message/reply-schemas";
import { database } from "@/lib/platform/storage/database";

export type QueuedRow = Tables["queuedMessages"]["$inferSelect"];

export const queuedMessageSchema = z
  .object({
    id: z.string().describe("Once it is sent, the message has this id too."),
    content: z.string(),
    fileIds: z.array(z.string()),
    paused: z.boolean().describe("It is not sent, nor are those behind it, until it is resumed or sent."),
    error: failureSchema.nullable().describe("Why it could not be sent."),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "QueuedMessage" });

export type QueuedMessage = z.infer<typeof queuedMessageSchema>;

export const toQueuedMessage = ({ id, turn, state, error, createdAt }: QueuedRow): QueuedMessage => ({
  id,
  content: turn.text,
  fileIds: turn.fileIds ?? [],
  paused: state === "paused",
  error,
  createdAt: createdAt.toISOString(),
});

function sendingOrder(): SQL[] {
  const { state, position } = database().tables.queuedMessages;
  return [desc(eq(state, "due")), asc(position)];
}

/** In the order in which they are sent. The caller has checked that the conversation is the actor's. */
export function readQueue(queries: Queries, conversationId: string): Promise<QueuedRow[]> {
  const { queuedMessages } = database().tables;
  return queries
    .select()
    .from(queuedMessages)
    .where(eq(queuedMessages.conversationId, conversationId))
    .orderBy(...sendingOrder());
}
