import { z } from "zod";
import type { Part } from "@/lib/base/message/part";
import { documentPartSchema, sourceSchema, webSourceSchema } from "@/lib/base/message/reply-schemas";
import { IMAGE_TYPES } from "@/lib/base/message/tool-parts";

const fields = z.record(z.string(), z.unknown());
const providerData = z.record(z.string(), fields);
const foreign = z.boolean().optional();
const call = { id: z.string(), name: z.string(), arguments: fields };

const kind = <Type extends Part["type"], Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

/** Every part type needs a schema here, or an export that holds such a part could not be imported again. */
const kinds = {
  text: kind("text", { text: z.string() }),
  reasoning: kind("reasoning", { text: z.string() }),
  tool_call: kind("tool_call", { ...call, providerData: providerData.optional(), foreign }),
  tool_result: kind("tool_result", {
    id: z.string(),
    result: z.unknown().optional(),
    error: z.string().optional(),
    forModel: z.string().optional(),
    shortened: z.boolean().optional(),
    images: z.array(z.object({ mediaType: z.enum(IMAGE_TYPES), data: z.base64() })).optional(),
    durationMs: z.number().optional(),
    foreign,
  }),
  approval: kind("approval", { ...call, signIn: z.string().optional() }),
  decision: kind("decision", { id: z.string(), approved: z.boolean() }),
  attachment: kind("attachment", {
    name: z.string(),
    text: z.string().optional(),
    fileId: z.string().min(1).max(200).optional(),
    mediaType: z.string().optional(),
    size: z.number().optional(),
    callId: z.string().optional(),
  }),
  source: kind("source", sourceSchema.shape),
  web_source: kind("web_source", webSourceSchema.shape),
  web_step: kind("web_step", {
    action: z.enum(["search", "read"]),
    target: z.string(),
    state: z.enum(["started", "done", "failed"]),
    title: z.string().optional(),
    error: z.string().optional(),
    callId: z.string().optional(),
  }),
  citations: kind("citations", { marks: z.array(z.object({ at: z.int().min(0), number: z.int().min(1) })) }),
  document: documentPartSchema,
  reasoning_end: kind("reasoning_end", { providerData }),
  examples: kind("examples", { examples: z.array(z.object({ user: z.string(), assistant: z.string() })) }),
  reclassify: kind("reclassify", {}),
  continued: kind("continued", {}),
} satisfies { [Type in Part["type"]]: z.ZodType<Part & { type: Type }> };

type Kind = (typeof kinds)[Part["type"]];

/** A part as Parlor's own export holds it. */
export const exportedPart: z.ZodType<Part> = z.discriminatedUnion("type", Object.values(kinds) as [Kind, ...Kind[]]);
