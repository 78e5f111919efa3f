import { z } from "zod";
import { fromFailure } from "@/lib/base/errors/parlor-error";
import { DEFAULT_MAX_ATTEMPTS } from "@/lib/content/library/saved-schemas";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import { modelName } from "@/lib/models/providers/provider-input";
import type { Owner } from "@/lib/platform/actor";
import { extractText, resolveExtraction } from "./extract-text";

const MAX_COLUMNS = 60;
const MAX_WORDS_IN_A_NAME = 4;
const MAX_NAME_LENGTH = 40;

export const columnsInput = z.strictObject({
  columns: z
    .string()
    .trim()
    .min(1, "Name the columns that you want")
    .max(5000)
    .describe("A list of names, or a description."),
  model: modelName.optional(),
});

const TYPES: Record<string, JsonSchema> = {
  text: { type: "string" },
  number: { type: "number" },
  date: { type: "string", format: "date" },
  "yes or no": { type: "boolean" },
  summary: { type: "string", "x-evidence": false },
};
const MEANINGS =
  'Names, places and codes are "text". Amounts, prices and counts are "number". Days are "date". A "summary" is written in the reader\'s own words.';

interface Column {
  name: string;
  type: string;
  choices?: string[];
}

const objectOf = (properties: object, required: string[] = Object.keys(properties)): JsonSchema => ({
  type: "object",
  properties,
  ...(required.length > 0 && { required }),
  additionalProperties: false,
});

/** The names, if the answer is a plain list of them, such as "name, total and due date". */
function namesIn(answer: string): string[] | undefined {
  const names = answer
    .replace(/[.。]$/, "")
    .split(/[,;\t\n，、；]|\s(?:and|und|et)\s/)
    .map((name) => name.replace(/^\s*([-*•]|and\s)/, "").trim());
  const distinct = [...new Set(names.filter(Boolean))];
  const isName = (name: string): boolean =>
    name.split(/\s+/).length <= MAX_WORDS_IN_A_NAME &&
    name.length <= MAX_NAME_LENGTH &&
    !/[():（）：]|^(I|for|each|one)\s|[我每]/i.test(name);
  return distinct.length > 0 && distinct.length <= MAX_COLUMNS && distinct.every(isName) ? distinct : undefined;
}

/** No field is required, so that a model need not invent what a text does not say. */
function schemaOf(columns: Column[], isList: boolean): JsonSchema {
  const fieldOf = ({ type, choices = [] }: Column): JsonSchema =>
    type === "text" && choices.length > 1 ? { type: "string", enum: [...new Set(choices)] } : { ...TYPES[type] };
  const row = objectOf(Object.fromEntries(columns.map((column) => [column.name.trim(), fieldOf(column)])), []);
  return isList ? { type: "array", items: row } : row;
}

/** Drafts a schema from the answer to "Which columns do you want?". The user's own names are kept. */
export async function draftSchema(
  actor: Owner,
  { columns: answer, model }: z.infer<typeof columnsInput>,
  requestId: string,
  signal: AbortSignal,
): Promise<JsonSchema> {
  const resolved = await resolveExtraction(actor, requestId, model, { options: { temperature: 0 } });
  async function ask<Data>(schema: JsonSchema, task: string): Promise<Data> {
    const spec = { schema, maxAttempts: DEFAULT_MAX_ATTEMPTS, instructions: `${task} ${MEANINGS}` };
    const { data, error } = await extractText(resolved, undefined, spec, { text: answer }, { signal });
    if (error) throw fromFailure(error);
    return data as Data;
  }
  const type = { enum: Object.keys(TYPES) };
  const names = namesIn(answer);
  if (names) {
    const fields = objectOf(Object.fromEntries(names.map((name) => [name, type])));
    const types = await ask<Record<string, string>>(
      fields,
      "The text names the columns of a table. Give the type of each.",
    );
    return schemaOf(
      names.map((name) => ({ name, type: types[name] ?? "text" })),
      false,
    );
  }
  const word = { type: "string", minLength: 1, maxLength: MAX_NAME_LENGTH };
  const column = objectOf({ name: word, type, choices: { type: "array", maxItems: 30, items: word } }, [
    "name",
    "type",
  ]);
  const { columns, severalRows } = await ask<{ columns: Column[]; severalRows: boolean }>(
    objectOf({
      columns: { type: "array", minItems: 1, maxItems: MAX_COLUMNS, items: column },
      severalRows: { type: "boolean" },
    }),
    "The text describes the columns of a table that is to be filled from documents. List them, with short names in the text's language. Give choices only where it lists them. Set severalRows if one document gives a row for each of several things.",
  );
  return schemaOf(columns, severalRows);
}
