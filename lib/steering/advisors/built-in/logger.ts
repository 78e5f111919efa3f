import { z } from "zod";
import { settings } from "@/lib/base/config/settings";
import type { AdvisorUse } from "@/lib/base/domain/steering";
import { log } from "@/lib/base/process/log";
import { newestQuestion } from "@/lib/models/prompts/sent-messages";
import type { Advisor } from "../advisor";

const paramsSchema = z.strictObject({ content: z.boolean().default(false) });

/**
 * Content is never logged for temporary chats or with encryption on: the log is unencrypted, and outlives deletions.
 */
const withContent = ({ content }: Record<string, unknown>, temporary = false): boolean =>
  content === true && !temporary && !settings().encryptionKey;

export const logsContent = (uses: AdvisorUse[]): boolean =>
  uses.some(({ name, params = {}, enabled }) => name === logger.name && enabled !== false && withContent(params));

/** Drops the logger's parameters from a shared persona, so that its author cannot have other users' messages logged. */
export const withoutLogging = (uses: AdvisorUse[] = []): AdvisorUse[] =>
  uses.map((use) => (use.name === logger.name ? { ...use, params: undefined } : use));

export const logger: Advisor<z.infer<typeof paramsSchema>> = {
  name: "logger",
  description: "Writes a line to the server's log for each request and reply.",
  paramsSchema,
  before({ system, messages, tools }, { params, temporary, model, step, conversationId, user: { userId } }) {
    const content = withContent(params, temporary) && { system, message: newestQuestion(messages) };
    log().info(
      { userId, conversationId, model, step, messages: messages.length, tools: tools.length, ...content },
      "a model is asked",
    );
  },
  after({ text, finishReason }, { params, temporary, model, step, conversationId, user: { userId } }) {
    const content = withContent(params, temporary) && { reply: text };
    log().info(
      { userId, conversationId, model, step, finishReason, characters: text.length, ...content },
      "a model has answered",
    );
  },
};
