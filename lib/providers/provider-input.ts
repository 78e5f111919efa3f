import { z } from "zod";
import { presetIds } from "./presets";

export const modelName = z
  .string()
  .trim()
  .min(1)
  .max(500)
  .regex(/^\P{Cc}*$/u, "A model's name has no control characters");

const baseUrl = z
  .string()
  .trim()
  .max(2000)
  .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), {
    error: "Give a full address, such as http://127.0.0.1:1234/v1",
    abort: true,
  })
  .refine(
    (text) => !/[?#]/.test(text) && !new URL(text).username && !new URL(text).password,
    "Leave out any password and query; use the key or extra headers",
  )
  .overwrite((text) => text.replace(/\/+$/, ""));

const headerName = z
  .string()
  .regex(/^[\w!#$%&'*+.^`|~-]{1,100}$/)
  .refine((name) => !/^(host|connection|content-length|transfer-encoding|accept-encoding)$/i.test(name));

export const providerInput = z.strictObject({
  id: z
    .string()
    .regex(/^[a-z0-9][a-z0-9-]{0,39}$/, "Use up to 40 lower-case letters, digits and hyphens")
    .refine((id) => id !== "demo", "That name belongs to the offline demo")
    .describe("What comes before the slash in its models' ids."),
  preset: z.enum(presetIds),
  baseUrl: baseUrl.optional().describe("The preset's, if left out."),
  apiKey: z
    .string()
    .trim()
    .max(8000)
    .regex(/^[!-~]*$/, "A key has no spaces or special characters")
    .optional()
    .describe("Left out, the saved key stays. Empty, it is removed."),
  headers: z
    .record(
      headerName,
      z
        .string()
        .trim()
        .max(8000)
        .regex(/^[ -~]*$/, "A header's value is one line of plain ASCII"),
      { error: "That is not the name of a header that can be set" },
    )
    .refine((headers) => Object.keys(headers).length <= 20, "Give at most 20 headers")
    .optional()
    .describe("Left out, the saved headers stay."),
  defaultModel: modelName.nullish(),
  contextSize: z
    .int()
    .min(256, "Give at least 256 tokens")
    .max(100_000_000, "Give at most 100,000,000 tokens")
    .nullish()
    .describe("In tokens, for all of its models. Null finds it out for each."),
});

export type ProviderInput = z.infer<typeof providerInput>;
