import { isDeepStrictEqual } from "node:util";
import { type Parsed, parseLenient } from "./lenient-json";

/** The JSON value in a reply, or why there is none. `inexact` says that a number in it was too precise, and is NaN. */
export type Found = { value: unknown; inexact: boolean } | { problem: string };

type Candidate = Extract<Parsed, { value: unknown }>;

const THOUGHT = "(?:think|thinking|thought|reasoning)";
const OPENING = `<${THOUGHT}>|\\[THINK\\]`;
const CLOSING = `</${THOUGHT}>|\\[/THINK\\]`;
const OPENS_THOUGHT = new RegExp(`^\\s*(?:${OPENING})`, "i");
const CLOSES_THOUGHT = new RegExp(CLOSING, "gi");
const LANDMARK = new RegExp(`(${OPENING})|(${CLOSING})|[{[]`, "gi");
const FENCE = /^(`{3,9}|~{3,9})[^\n]{0,40}\n/;
// What tells JSON from a brace or a bracket of prose, such as {name} or [see below].
const BEGINS_JSON =
  /\{\s*(?:["'“”‘}#]|\/[/*]|[\p{L}_$][\p{L}\p{N}_$]{0,100}\s*:)|\[\s*(?:["'“”‘{[\]]|\/[/*]|(?:-?\d[\d.eE+-]{0,400}|true|false|null|None)\s*[,\]])/iuy;
const GOES_ON = /[\s}\]]{0,200}(?:,\s{0,200}["'“{[]|["'“][^\n"'”]{1,100}["'”]\s{0,9}:)/y;

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

function afterThought(text: string, from: number): number | undefined {
  return matchesAt(CLOSES_THOUGHT, text, from) ? CLOSES_THOUGHT.lastIndex : undefined;
}

function notJson(text: string, problem: string, at: number): Found {
  const where = at >= text.length ? "at its end" : `at ${JSON.stringify(text.slice(Math.max(0, at - 20), at + 20))}`;
  return { problem: `The reply is not valid JSON: ${problem} ${where}` };
}

const beginsLine = (text: string, start: number): boolean =>
  /(^|[\n>\]]|```\w*)[ \t]*$/.test(text.slice(Math.max(0, start - 80), start));

/** In a sentence, [1] is a footnote and [ ] a check box. */
function isPunctuation(text: string, start: number, end: number): boolean {
  if (/["'“‘:,]/.test(text.slice(start, end))) return false;
  return !beginsLine(text, start) || !/^[ \t]*($|[\r\n`])/.test(text.slice(end, end + 40));
}

/** If a sentence has a sketch of JSON at `start`, such as {"name": string} or {"email": ...}, the index after it. */
function afterSketch(text: string, start: number): number | undefined {
  const sketch = /^\{[^{}\n]*\}/.exec(text.slice(start, start + 200))?.[0];
  const isSketch = sketch && /:\s*(\.\.\.|…|<|(string|str|int|integer|number|float|bool|boolean)\b)/.test(sketch);
  return isSketch && !beginsLine(text, start) ? start + sketch.length : undefined;
}

/** Finds the top-level JSON values in a text, after any thinking. Nothing is taken from inside a malformed value. */
function scan(text: string): Candidate[] | Found {
  let candidates: Candidate[] = [];
  for (let at = 0; ;) {
    LANDMARK.lastIndex = at;
    const { 1: opening, 2: closing, index: start } = LANDMARK.exec(text) ?? ([] as unknown as RegExpExecArray);
    if (start === undefined) return candidates;
    at = opening ? (afterThought(text, start) ?? text.length) : LANDMARK.lastIndex;
    if (closing) candidates = [];
    if (opening || closing || !matchesAt(BEGINS_JSON, text, start)) continue;
    let parsed = parseLenient(text, start);
    if ("value" in parsed) {
      at = parsed.end;
      if (isPunctuation(text, start, at)) continue;
      if (/["'”]\s*:\s*$/.test(text.slice(Math.max(0, start - 40), start)))
        parsed = { problem: "an opening brace is missing before the name", at: start };
      else if (matchesAt(GOES_ON, text, at)) parsed = { problem: "more follows the value", at };
    }
    if ("value" in parsed) {
      candidates.push(parsed);
      continue;
    }
    const sketchEnd = afterSketch(text, start);
    const next = sketchEnd ?? afterThought(text, parsed.at);
    if (next === undefined) return notJson(text, parsed.problem, parsed.at);
    at = next;
    candidates = sketchEnd ? candidates : [];
  }
}

function unfenced(text: string): string {
  const [opening, fence = ""] = FENCE.exec(text) ?? [];
  return opening && text.endsWith(fence) ? text.slice(opening.length, -fence.length) : text;
}

/** The one JSON value of a reply. `resembles` tells an answer from other JSON, such as an echo of the schema. */
export function findJson(reply: string, resembles: (value: unknown) => boolean): Found {
  const start = OPENS_THOUGHT.test(reply) ? afterThought(reply, 0) : 0;
  const text = start === undefined ? "" : reply.slice(start).trim();
  const whole = parseLenient(unfenced(text), 0, true);
  if ("value" in whole) return whole;

  const candidates = scan(text);
  if (!Array.isArray(candidates)) return candidates;
  const answers = candidates.filter(({ value }) => resembles(value));
  const [first, ...others] = answers.length > 0 ? answers : candidates;
  if (!first) return { problem: "The reply holds no JSON" };
  if (others.some(({ value }) => !isDeepStrictEqual(value, first.value)))
    return { problem: "The reply holds several different JSON values, and only one is wanted" };
  return first;
}
