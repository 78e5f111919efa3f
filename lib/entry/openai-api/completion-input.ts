import { z } from "zod";
import { formatCount } from "@/lib/base/text/format-count";
import { endUser, MAX_MESSAGES } from "@/lib/chat/generate-input";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { optionsShape } from "@/lib/models/options";
import { MAX_TOOLS, toolName } from "@/lib/steering/tools/tool-input";

const text = z.string().max(MAX_MESSAGE_LENGTH);
const jsonObject = z.record(z.string(), z.unknown());
const textPart = z.object({ type: z.literal("text"), text }).meta({ id: "ChatTextPart" });

const userPart = z
  .discriminatedUnion("type", [
    textPart,
    z.object({ type: z.literal("image_url"), image_url: z.object({ url: z.string() }) }).meta({ id: "ChatImagePart" }),
    z
      .object({ type: z.literal("input_audio"), input_audio: z.object({ data: z.string() }) })
      .meta({ id: "ChatAudioPart" }),
    z
      .object({
        type: z.literal("file"),
        file: z
          .object({ file_id: z.string().max(100), file_data: z.string(), filename: z.string().max(255) })
          .partial(),
      })
      .meta({ id: "ChatFilePart" }),
  ])
  .meta({ id: "ChatPart" });

const contentOf = <Part extends z.ZodType>(part: Part, kinds: string) =>
  z.union([text, z.array(part).max(1000)], {
    error: `Give a text of up to ${formatCount(MAX_MESSAGE_LENGTH)} characters, or a list of parts of type ${kinds}`,
  });
const plain = contentOf(textPart, "text");

const message = z
  .discriminatedUnion("role", [
    z.object({ role: z.enum(["system", "developer"]), content: plain }).meta({ id: "ChatSystemMessage" }),
    z
      .object({ role: z.literal("user"), content: contentOf(userPart, "text, image_url, input_audio or file") })
      .meta({ id: "ChatUserMessage" }),
    z
      .object({
        role: z.literal("assistant"),
        content: contentOf(z.object({ type: z.enum(["text", "refusal"]), text: text.optional() }), "text").nullish(),
        reasoning_content: z.unknown().optional(),
        reasoning: z.unknown().optional(),
        tool_calls: z
          .array(
            z.object({ id: z.string().min(1).max(500), function: z.object({ name: toolName, arguments: z.string() }) }),
          )
          .max(MAX_TOOLS)
          .nullish(),
      })
      .meta({ id: "ChatAssistantMessage" }),
    z
      .object({ role: z.literal("tool"), tool_call_id: z.string().max(500), content: plain })
      .meta({ id: "ChatToolMessage" }),
  ])
  .meta({ id: "ChatMessage" });

const maxTokens = z.int().min(-1).max(10_000_000).nullish().describe("-1 and 0 mean no limit.");

const unsupported = (what: string): z.ZodOptional<z.ZodNullable<z.ZodLiteral<false>>> =>
  z.literal(false, { error: `Parlor does not support ${what}` }).nullish();

/** Lenient on purpose: clients send null fields, and fields that only OpenAI supports. */
export const completionInput = z
  .object({
    model: z.string().min(1).max(500).describe("provider/model, or persona/NAME."),
    messages: z.array(message).min(1).max(MAX_MESSAGES),
    stream: z.boolean().nullish(),
    stream_options: z.object({ include_usage: z.boolean().nullish() }).nullish(),
    max_tokens: maxTokens,
    max_completion_tokens: maxTokens,
    temperature: optionsShape.temperature.nullable(),
    top_p: optionsShape.topP.nullable(),
    stop: optionsShape.stop.nullable(),
    seed: optionsShape.seed.nullable(),
    presence_penalty: optionsShape.presencePenalty.nullable(),
    frequency_penalty: optionsShape.frequencyPenalty.nullable(),
    reasoning_effort: z
      .enum([...optionsShape.reasoningEffort.unwrap().options, "max"])
      .nullish()
      .describe("max is taken as xhigh."),
    tools: z
      .array(
        z.object({
          type: z.literal("function"),
          function: z.object({
            name: toolName,
            description: z.string().max(16_384).nullish(),
            parameters: jsonObject.nullish(),
          }),
        }),
      )
      .max(MAX_TOOLS)
      .nullish(),
    tool_choice: z
      .union([z.enum(["none", "auto", "required"]), z.object({ function: z.object({ name: toolName }) })], {
        error: 'Give "none", "auto", "required" or a function',
      })
      .nullish(),
    parallel_tool_calls: z.boolean().nullish().describe("If false, only the first call of a reply is given."),
    response_format: z
      .discriminatedUnion("type", [
        z.object({ type: z.enum(["text", "json_object"]) }),
        z.object({ type: z.literal("json_schema"), json_schema: z.object({ schema: jsonObject.optional() }) }),
      ])
      .nullish(),
    user: endUser.nullable(),
    safety_identifier: endUser.nullable(),
    n: z.literal(1, { error: "Parlor gives one choice. Send the request once for each" }).nullish(),
    logprobs: unsupported("logprobs"),
    functions: unsupported("functions. Send them as tools"),
  })
  .meta({ id: "ChatCompletionRequest" });

export type CompletionInput = z.infer<typeof completionInput>;
export type OpenAiMessage = CompletionInput["messages"][number];
export type UserPart = z.infer<typeof userPart>;
