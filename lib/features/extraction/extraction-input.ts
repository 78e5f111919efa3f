import { z } from "zod";
import { formatCount } from "@/lib/base/text/format-count";
import { endUser } from "@/lib/chat/generate-input";
import { jsonSchemaInput } from "@/lib/content/library/saved-schema";
import { optionsSchema } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";

export const MAX_TEXT_LENGTH = 2_000_000;
export const TEXT_LIMIT = `A text has at most ${formatCount(MAX_TEXT_LENGTH)} characters`;

const id = z.string().min(1).max(100);

export const headerRow = z
  .int()
  .min(0)
  .max(1000)
  .optional()
  .describe("Which of the rows that are not empty is the header, from 1; 0 for none. Left out: it is detected.");

export const extractInput = z
  .strictObject({
    text: z.string().max(MAX_TEXT_LENGTH, TEXT_LIMIT).regex(/\S/, "The text cannot be empty").optional(),
    fileId: id.optional(),
    conversationId: id.optional().describe("Reads its current branch, or with messageId that message."),
    messageId: id.optional(),
    schema: jsonSchemaInput.optional(),
    preset: id.optional().describe("The name or id of a saved schema, such as ticket, review, contract or order."),
    model: modelName.optional(),
    maxAttempts: z.int().min(1).max(10).optional().describe("Calls for each part of the text. Default: 3."),
    instructions: z.string().max(20_000).optional().describe("Told to the model beside the schema."),
    options: optionsSchema.omit({ stop: true }).optional(),
    user: endUser,
  })
  .meta({ id: "ExtractRequest" });

export const startInput = extractInput.extend({
  fileIds: z.array(id).min(1).max(1000).optional().describe("A batch with one row for each file."),
  batch: z
    .strictObject({
      column: z.string().min(1).max(1000).optional().describe("The column that holds the text. Left out: all of them."),
      headerRow,
      sheet: z.string().max(200).optional().describe("Of an Excel file that has several."),
    })
    .optional()
    .describe("Extracts from each row of the CSV, Excel or JSON Lines file that fileId names."),
});

export type ExtractInput = z.infer<typeof extractInput>;
export type StartInput = z.infer<typeof startInput>;

export const exampleInput = z.strictObject({
  example: z.string().min(1).max(200_000).describe("JSON, as a text."),
});
