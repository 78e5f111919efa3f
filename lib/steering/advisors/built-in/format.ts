import { z } from "zod";
import { type Advisor, withSystem } from "../advisor";

const formats = {
  markdown: "Format your answer as Markdown.",
  plain: "Answer in plain text, with no Markdown.",
  json: "Answer with one JSON value and nothing else: no code fence, and no remarks.",
  bullets: "Answer as a list of short bullet points.",
  table: "Answer with a Markdown table wherever the content allows one.",
};

const paramsSchema = z.strictObject({
  format: z.enum(Object.keys(formats) as (keyof typeof formats)[]).default("markdown"),
  maxWords: z.int().min(1).max(100_000).optional(),
});

export const format: Advisor<z.infer<typeof paramsSchema>> = {
  name: "format",
  description: "Asks for answers in a format, and of a length.",
  paramsSchema,
  before: (draft, { params: { format, maxWords } }) =>
    withSystem(draft, formats[format] + (maxWords ? ` Use at most ${maxWords} words.` : "")),
};
