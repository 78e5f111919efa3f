import { z } from "zod";
import { documentPartSchema, webSourceSchema } from "@/lib/base/message/reply-schemas";
import { IMAGE_TYPES } from "@/lib/base/message/tool-parts";
import type { Owner } from "@/lib/platform/actor";
import { settingsSchema } from "./conversation-settings";
import { readGeneration } from "./generate";
import { browserSchema, generateInput } from "./generate-input";
import { type StartedReply, startStandaloneReply } from "./turns";

const callId = z.string().optional();

const extraPart = z.discriminatedUnion("type", [
  documentPartSchema,
  webSourceSchema.extend({ type: z.literal("web_source") }),
  z.object({
    type: z.literal("web_step"),
    action: z.literal("search"),
    target: z.string(),
    state: z.literal("done"),
    callId,
  }),
  z.object({
    type: z.literal("attachment"),
    name: z.string(),
    mediaType: z.enum(IMAGE_TYPES),
    data: z.string(),
    callId,
  }),
]);

export const temporaryTurn = generateInput.pick({ model: true, messages: true }).extend({
  browser: browserSchema,
  settings: settingsSchema.default({}),
  /** For each of `messages`, what the API's format has no place for: its searches, pages, pictures and documents. */
  extras: z.array(z.array(extraPart)).default([]),
});

/** Starts the reply in a chat that only the page holds. */
export async function startTemporaryTurn(
  actor: Owner,
  { browser, settings, extras, ...input }: z.infer<typeof temporaryTurn>,
  requestId: string,
): Promise<StartedReply> {
  const { options, ...steering } = settings;
  const { ask, entries } = await readGeneration(
    actor,
    { ...input, ...steering, ...options, temporary: true },
    { requestId, browser, fromPage: true },
  );
  const messages = entries.map(({ role, parts }, index) => ({ role, parts: [...parts, ...(extras[index] ?? [])] }));
  return startStandaloneReply(actor, ask, messages);
}
