import { z } from "@hono/zod-openapi";
import { outcomeShape } from "@/lib/base/message/reply-schemas";
import { extractionStatuses } from "@/lib/features/extraction/read-extractions";

const path = z.string().describe("A JSON Pointer.");
const part = z.number().optional().describe("The part of a long text, from 1.");
const failure = z.object({
  code: z.string(),
  message: z.string(),
  details: z.record(z.string(), z.unknown()).optional(),
});

const resultShape = {
  data: z.unknown().describe("It fits the schema."),
  attempts: z.number().describe("The number of calls to the model."),
  calls: z.array(
    z.object({
      attempt: z.number(),
      part,
      section: z.number().optional(),
      layer: z.enum(["native", "tool", "prompt"]),
      reply: z.string(),
      errors: z.array(z.object({ path, keyword: z.string(), message: z.string() })),
    }),
  ),
  repairs: z.array(z.object({ path, kind: z.string(), from: z.unknown(), to: z.unknown().optional(), part })),
  rejected: z.array(z.object({ index: z.number(), reason: z.string(), item: z.unknown(), part })),
  conflicts: z
    .array(z.object({ path, values: z.array(z.object({ part: z.number(), value: z.unknown() })) }))
    .describe("Fields that were left out because the parts of a long text disagree on them."),
  evidence: z
    .array(
      z.object({
        path,
        found: z.boolean(),
        start: z.number().optional().describe("In UTF-16 units of the text, as is `end`."),
        end: z.number().optional(),
        page: z.number().optional(),
        expected: z
          .boolean()
          .optional()
          .describe("False if the value need not be in the text, as a choice from a list."),
        corrected: z.boolean().optional().describe("The user has set or confirmed the value."),
      }),
    )
    .describe("Where each text, number and date of `data` stands in the source."),
  recognizedText: z
    .string()
    .optional()
    .describe("The text of a picture or a scan. If present, `evidence` points into it."),
  usage: outcomeShape.usage,
  warnings: outcomeShape.warnings,
  runId: z.string().nullable(),
};

export const resultSchema = z
  .object({ id: z.string(), model: z.string(), ...resultShape })
  .meta({ id: "ExtractResult" });

export const rowStatus = z.enum(["pending", "completed", "failed"]);

export const rowSchema = z
  .object({
    number: z.number(),
    status: rowStatus,
    text: z.string(),
    cells: z.array(z.string()).optional(),
    ...z.object(resultShape).partial().shape,
    original: z.unknown().optional().describe("What the model gave, if `data` has been corrected."),
    error: failure.optional(),
    draft: z.unknown().optional().describe("What the model has written so far. It has not been checked."),
    progress: z.number().optional().describe("The percent of a long text's parts that are done."),
  })
  .meta({ id: "ExtractionRow" });

export const extractionSchema = z
  .object({
    id: z.string(),
    title: z.string(),
    schemaName: z.string(),
    columns: z.array(z.string()).optional().describe("Only a batch has them."),
    model: z.string(),
    status: z.enum(extractionStatuses),
    total: z.number(),
    succeeded: z.number(),
    failed: z.number(),
    doubtful: z.number().describe("The rows with a value that should be in their text and is not."),
    error: failure.nullable().describe("Why it was halted."),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: "Extraction" });

export const statisticSchema = z
  .object({
    schemaName: z.string(),
    model: z.string(),
    succeededAt: z.array(z.number()).describe("How many succeeded at the first attempt, the second, and so on."),
    failed: z.number(),
    errors: z.array(z.tuple([z.string(), z.number()])).describe("The commonest errors, each with its count."),
  })
  .meta({ id: "ExtractionStatistic" });
