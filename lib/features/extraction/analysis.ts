import { z } from "zod";
import { requireInputScopes } from "@/lib/access/accounts/scopes";
import type { RowInput } from "@/lib/base/domain/extraction";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Usage } from "@/lib/base/message/outcome";
import { totalUsage } from "@/lib/base/message/parts";
import { outcomeShape } from "@/lib/base/message/reply-schemas";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { splitText } from "@/lib/base/text/split-text";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import { DEFAULT_MAX_ATTEMPTS } from "@/lib/content/library/saved-schemas";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { Owner } from "@/lib/platform/actor";
import { extractText, resolveExtraction } from "./extract-text";
import { extractInput } from "./extraction-input";
import { withScanText } from "./file-input";
import { readInputRows } from "./input-rows";
import { screenRows } from "./screen-rows";

const MAX_PART_TOKENS = 24_000;
const MAX_PARTS = 1000;
const READ =
  "Write a summary of the text, list its key points, and answer each question from the text alone, with null where it does not say. Write in the text's language.";
const COMBINE =
  "The text holds notes on consecutive parts of one document. Write one summary of the whole, list its most important points once each, and give one answer to each question from the notes alone, with null where none of them says. Write in the notes' language.";

export const analyzeInput = z
  .strictObject({
    ...extractInput.omit({ schema: true, preset: true, maxAttempts: true }).shape,
    instructions: z.string().max(20_000).optional().describe("Such as the length or the language wanted."),
    questions: z.array(z.string().trim().min(1).max(1000)).max(50).optional(),
  })
  .meta({ id: "AnalyzeRequest" });

export const analysisSchema = z
  .object({
    summary: z.string(),
    keyPoints: z.array(z.string()),
    answers: z.array(
      z.object({ question: z.string(), answer: z.string().nullable().describe("Null if the text does not say.") }),
    ),
    parts: z.number().describe("In how many parts the text was read."),
    model: z.string(),
    usage: outcomeShape.usage,
  })
  .meta({ id: "Analysis" });

export type AnalyzeInput = z.infer<typeof analyzeInput>;
export type Analysis = z.infer<typeof analysisSchema>;

interface Note {
  summary: string;
  keyPoints: string[];
  answers?: Record<string, string | null>;
}

/** The saved state of an analysis, from which a later attempt resumes. */
export interface Notes {
  /** Fixed at the first attempt, like `partTokens`, so that a later attempt splits the text into the same parts. */
  model: string;
  partTokens: number;
  /** How many parts have been read. */
  read: number;
  /** In the text's order: one for each part read, then fewer as neighbours are combined. */
  notes: Note[];
  usage: Usage;
}

interface Watcher {
  signal: AbortSignal;
  state: Notes | undefined;
  report(share: number, state: Notes): Promise<void>;
}

/** `x-merge` says how to join the results when the provider finds a part too long and the part is split again. */
function schemaOf(questions: string[]): JsonSchema {
  const object = (properties: object): JsonSchema => ({
    type: "object",
    properties,
    required: Object.keys(properties),
  });
  const answers = questions.map((description, index) => [
    `q${index + 1}`,
    { type: ["string", "null"], description, "x-merge": "join" },
  ]);
  return object({
    summary: { type: "string", "x-merge": "join" },
    keyPoints: { type: "array", items: { type: "string" } },
    ...(answers.length > 0 && { answers: object(Object.fromEntries(answers)) }),
  });
}

export async function prepareAnalysis(
  actor: Owner,
  input: AnalyzeInput,
  requestId: string,
  running?: { earlier?: Notes; signal: AbortSignal },
): Promise<{ title: string; call: ResolvedReply; partTokens: number; parts: RowInput[] }> {
  requireInputScopes(actor, input);
  const { title, rows } = await readInputRows(actor, input);
  const { earlier, signal } = running ?? {};
  // The check before a task is queued does not wait for a scan.
  const source = signal ? await withScanText(actor, rows[0] as RowInput, signal) : (rows[0] as RowInput);
  const resolved = await resolveExtraction(actor, requestId, earlier?.model ?? input.model, input);
  if (!earlier) await screenRows(resolved, { rows: [source] }, input.instructions);
  const partTokens = earlier?.partTokens ?? Math.min(MAX_PART_TOKENS, Math.floor(resolved.model.contextSize / 3));
  const parts = splitText(source.text, partTokens).flatMap((text) => (text.trim() ? { ...source, text } : []));
  if (parts.length > MAX_PARTS)
    throw new ParlorError(
      "TOKEN_LIMIT_EXCEEDED",
      `${resolved.model.id} would read this text in ${parts.length} parts, and the limit is ${MAX_PARTS}. Pick a model with a larger window.`,
    );
  return { title, call: resolved, partTokens, parts };
}

/** Takes notes on each part, then folds neighbouring notes together until one is left. */
export async function analyze(
  actor: Owner,
  input: AnalyzeInput,
  requestId: string,
  { signal, state: earlier, report }: Watcher,
): Promise<Analysis> {
  const { call, partTokens, parts } = await prepareAnalysis(actor, input, requestId, { earlier, signal });
  const { questions = [] } = input;
  const state: Notes = earlier ?? { model: call.model.id, partTokens, read: 0, notes: [], usage: totalUsage([]) };

  async function ask(task: string, row: RowInput): Promise<Note> {
    const instructions = [task, input.instructions].filter(Boolean).join("\n\n");
    const spec = { schema: schemaOf(questions), maxAttempts: DEFAULT_MAX_ATTEMPTS, instructions };
    const { data, error, usage, runId } = await extractText(call, undefined, spec, row, { signal });
    if (error) throw fromFailure({ ...error, details: { ...error.details, runId } });
    state.usage = totalUsage([state.usage, usage]);
    return data as Note;
  }

  for (const part of parts.slice(state.read)) {
    const place = parts.length > 1 ? ` It is part ${state.read + 1} of ${parts.length} of a document.` : "";
    state.notes.push(await ask(READ + place, part));
    state.read++;
    await report((0.9 * state.read) / parts.length, state);
  }
  for (let start = 0; state.notes.length > 1; start++) {
    if (start >= state.notes.length - 1) start = 0;
    const lines = state.notes.slice(start).map((note) => JSON.stringify(note));
    let tokensLeft = partTokens;
    // Take the notes that fit in one part, but at least two, so that each round shortens the list.
    const taken = lines.filter((line, index) => {
      tokensLeft -= estimateTokens(line);
      return tokensLeft >= 0 || index < 2;
    });
    state.notes.splice(start, taken.length, await ask(COMBINE, { text: taken.join("\n\n") }));
    await report(1 - (0.1 * state.notes.length) / parts.length, state);
  }
  const { summary, keyPoints, answers } = state.notes[0] as Note;
  return {
    summary,
    keyPoints,
    answers: questions.map((question, index) => ({ question, answer: answers?.[`q${index + 1}`] ?? null })),
    parts: parts.length,
    model: state.model,
    usage: state.usage,
  };
}
