import { z } from "zod";
import { log } from "@/lib/process/log";
import { newestQuestion } from "@/lib/prompts/entries";
import type { Advisor } from "../advisor";

const paramsSchema = z.strictObject({ content: z.boolean().default(false) });

export const logger: Advisor<z.infer<typeof paramsSchema>> = {
  name: "logger",
  description: "Writes a line to the server's log for each request and reply.",
  paramsSchema,
  before({ system, messages, tools }, { params, temporary, model, step, conversationId, user: { userId } }) {
    const content = params.content && !temporary && { system, message: newestQuestion(messages) };
    log().info(
      { userId, conversationId, model, step, messages: messages.length, tools: tools.length, ...content },
      "a model is asked",
    );
  },
  after({ text, finishReason }, { params, temporary, model, step, conversationId, user: { userId } }) {
    const content = params.content && !temporary && { reply: text };
    log().info(
      { userId, conversationId, model, step, finishReason, characters: text.length, ...content },
      "a model has answered",
    );
  },
};
