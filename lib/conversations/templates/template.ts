import { z } from "zod";
import { formatCount } from "@/lib/base/text/format-count";
import { documentName } from "@/lib/content/library/documents";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { VARIABLE_NAME } from "./syntax";

export const MAX_TEMPLATE_LENGTH = 100_000;

const value = z.union([z.string().max(MAX_MESSAGE_LENGTH), z.number(), z.boolean()], {
  error: "Give a text, a number, true or false",
});

export const valuesSchema = z
  .record(z.string().max(100), value)
  .refine((values) => Object.keys(values).length <= 200, "Give at most 200 variables");

const variable = z
  .strictObject({
    name: z.string().regex(new RegExp(`^${VARIABLE_NAME}$`, "u"), "Use letters, digits and underscores"),
    type: z.enum(["text", "number", "boolean", "choice"]).default("text"),
    description: z.string().max(500).optional(),
    default: value.optional(),
    required: z.boolean().default(true).describe("One that is not required, and has no default, is left empty."),
    choices: z.array(z.string().min(1).max(200)).max(100).optional(),
  })
  .refine(({ type, choices }) => type !== "choice" || choices?.length, {
    path: ["choices"],
    error: "List what can be chosen",
  })
  .meta({ id: "Variable" });

const exampleText = z.string().max(MAX_TEMPLATE_LENGTH).regex(/\S/, "An example cannot be empty");
export const examplesSchema = z.array(z.strictObject({ user: exampleText, assistant: exampleText })).max(20);

const delimiter = z.string().regex(/^\S{1,8}$/, "A delimiter has 1 to 8 characters, and no spaces");

export const templateSchema = z.strictObject({
  name: documentName,
  description: z.string().max(500).default(""),
  text: z
    .string()
    .max(MAX_TEMPLATE_LENGTH, `A template has at most ${formatCount(MAX_TEMPLATE_LENGTH)} characters`)
    .regex(/\S/, "A template cannot be empty"),
  delimiters: z.tuple([delimiter, delimiter]).nullable().default(["{", "}"]).describe("Null switches variables off."),
  variables: z
    .array(variable)
    .max(100)
    .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, "Two variables have the same name")
    .default([])
    .describe("One that is used but not listed is a required text."),
  examples: examplesSchema.default([]).describe("Exchanges that the model is shown before the message."),
});

export const variableSchema = variable;
export type Variable = z.infer<typeof variable>;
export type Template = z.infer<typeof templateSchema>;
