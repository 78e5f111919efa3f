import type { Attempt, Violation } from "@/lib/base/domain/extraction";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { type Message, textMessage } from "@/lib/base/message/message";
import { cutToTokens, estimateTokens } from "@/lib/base/text/estimate-tokens";
import { isObject, listViolations } from "@/lib/models/json-schema/json-schema";
import type { Model } from "@/lib/models/model";
import { ANSWER_TOOL, type OutputFormat } from "@/lib/models/model-request";
import { isSmall } from "@/lib/models/model-traits";
import type { Draft } from "@/lib/models/prompts/draft";
import { freeTokens } from "@/lib/models/prompts/fit-request";
import { metricsSlot } from "@/lib/platform/telemetry/metrics";
import { throughLayers } from "./layers";
import { type Answer, readReply, type Reply } from "./read-reply";
import type { Target } from "./target";
import type { Wire } from "./wire-schema";

/** The state of one request for structured output: the model, how to call it, and the attempts so far. */
export interface Session {
  model: Model;
  /** The limit for each part of the text and section of the schema. */
  maxAttempts: number;
  /** `judge` appends each attempt, so the caller has the record even after a failure. */
  calls: Attempt[];
  /**
   * Makes one model call. If the provider refuses the format, it is called again with a weaker layer. Any other
   * rejection is passed on.
   */
  ask(draft: Draft, output: OutputFormat): Promise<Reply>;
  /** Further checks of data that fits its schema. */
  verify?(target: Target, data: unknown): Violation[];
}

/** Which part of the text and which section of the schema an attempt is for. */
export type Place = Pick<Attempt, "part" | "section">;

/** The tokens that a prompt must leave free for the feedback on a failed attempt. */
export const FEEDBACK_TOKENS = 250;
const MAX_KEPT_REPLY_LENGTH = 200_000;
const MAX_OUTLINED = 12;
const MAX_KEPT_ERRORS = 100;
// Error keywords that are not retried, because another attempt would end the same way.
const FINAL = ["filtered", "timeout"];

export function schemaInstruction({ output, shown }: Wire): string {
  const schema = JSON.stringify(shown);
  return [
    output.layer === "tool"
      ? `Answer by calling the tool "${ANSWER_TOOL.name}" once, with arguments that fit this JSON Schema.`
      : "Answer with one JSON value that fits this JSON Schema, and with nothing else.",
    schema.includes('"x-rules"') ? " Each rule under x-rules must hold too." : "",
    `\n${schema}`,
  ].join("");
}

/** Without a grammar, a small model echoes the schema, unless the last thing it has read is an outline of the data. */
function outlineOf({ output, shown: { properties } }: Wire): string[] {
  const names = isObject(properties) ? Object.keys(properties).slice(0, MAX_OUTLINED) : [];
  if (output.layer !== "prompt" || names.length === 0) return [];
  return [`The answer is data, not the schema: {${names.map((name) => `${JSON.stringify(name)}: …`).join(", ")}}`];
}

/** The messages for a retry: as much of the previous reply as fits, and what was wrong with it. */
function feedback({ model }: Session, draft: Draft, { reply, errors }: Pick<Attempt, "reply" | "errors">): Message[] {
  const room = Math.max(FEEDBACK_TOKENS, freeTokens(draft, { model }));
  const advice = errors[0]?.keyword === "length" ? "with no spaces or line breaks between its values" : "corrected";
  const listed = cutToTokens(listViolations(errors), room - 60);
  const note = `That reply cannot be used: ${listed}.\nSend the whole answer again, ${advice}. Invent nothing to make it fit.`;
  const echo = cutToTokens(reply, room - estimateTokens(note) - 10);
  return [
    textMessage("assistant", echo === reply ? reply : `${echo} […]`),
    { ...textMessage("user", note), cue: true },
  ];
}

export const attemptsAt = (calls: Attempt[], { part, section }: Place): Attempt[] =>
  calls.filter((call) => call.part === part && call.section === section);

/** Reads a reply and records it. Undefined if it cannot be used. */
export function judge(session: Session, target: Target, reply: Reply, place: Place, wire?: Wire): Answer | undefined {
  const read = readReply(target, reply, wire?.wrapper);
  const doubts = "errors" in read ? [] : (session.verify?.(target, read.data) ?? []);
  const reading = doubts.length > 0 ? { errors: doubts } : read;
  metricsSlot.find()?.extractionAttempt(!("errors" in reading));
  session.calls.push({
    attempt: attemptsAt(session.calls, place).length + 1,
    ...place,
    layer: wire?.output.layer ?? "prompt",
    reply: reply.text.slice(0, MAX_KEPT_REPLY_LENGTH),
    errors: "errors" in reading ? reading.errors.slice(0, MAX_KEPT_ERRORS) : [],
  });
  return "errors" in reading ? undefined : reading;
}

export function extractionFailed(message: string, errors: Violation[]): ParlorError {
  return new ParlorError("EXTRACTION_FAILED", message, { errors: errors.slice(0, MAX_KEPT_ERRORS) });
}

function gaveUp({ model }: Session, { attempt, part, errors }: Attempt): ParlorError {
  const advice: Record<string, string> = {
    length: "Raise maxTokens, ask for less at once, or pick another model.",
    timeout: "Simplify the schema's patterns and rules.",
  };
  return extractionFailed(
    `${model.id} gave no valid answer${part ? ` for part ${part} of the text` : ""} in ${attempt} ${attempt === 1 ? "attempt" : "attempts"}. The last: ${listViolations(errors).slice(0, 1000)}. ${advice[errors[0]?.keyword ?? ""] ?? "Check that the text holds what the schema requires, or pick another model."}`,
    errors,
  );
}

function mayRetry({ maxAttempts }: Session, { attempt, errors }: Attempt): boolean {
  if (attempt >= maxAttempts) return false;
  return !FINAL.includes(errors[0]?.keyword ?? "");
}

/** Asks until there is a valid answer, and throws when no attempt is left. Earlier attempts at `place` count. */
export async function askFor(session: Session, target: Target, question: Draft, place: Place = {}): Promise<Answer> {
  for (;;) {
    const last = attemptsAt(session.calls, place).at(-1);
    if (last && !mayRetry(session, last)) throw gaveUp(session, last);
    const { reply, wire } = await throughLayers(session.model, target, (wire) => {
      // A stop sequence would end the JSON early, and the reply would look finished.
      const { stop: _stop, ...options } = question.options;
      const draft = { ...question, options, tools: [], system: [...question.system, schemaInstruction(wire)] };
      if (isSmall(session.model)) draft.system.push(...outlineOf(wire));
      if (last) draft.messages = [...draft.messages, ...feedback(session, draft, last)];
      return session.ask(draft, wire.output);
    });
    const answer = judge(session, target, reply, place, wire);
    if (answer) return answer;
  }
}
