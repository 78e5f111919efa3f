import { formatCount } from "./format-count";
import { MAX_NESTING } from "./nesting";

const MAX_CONTAINERS = 1_000_000;
const QUOTE = '"'.charCodeAt(0);
const BACKSLASH = "\\".charCodeAt(0);
const OPEN_ARRAY = "[".charCodeAt(0);
const CLOSE_ARRAY = "]".charCodeAt(0);
const OPEN_OBJECT = "{".charCodeAt(0);
const CLOSE_OBJECT = "}".charCodeAt(0);

/** The index of the quote that closes the string, or the length of the text. */
function endOfString(json: string, start: number): number {
  for (let at = json.indexOf('"', start + 1); at >= 0; at = json.indexOf('"', at + 1)) {
    let before = at - 1;
    while (json.charCodeAt(before) === BACKSLASH) before--;
    const isEscaped = (at - before) % 2 === 0;
    if (!isEscaped) return at;
  }
  return json.length;
}

/**
 * Why a JSON text is too big to parse, in words that complete "The JSON …", or undefined if it is fine. Call this
 * before parsing: a parsed `[]` takes some thirty times the memory of its text, so a body within the size limit could
 * fill the heap.
 */
export function jsonExcess(json: string): string | undefined {
  let depth = 0;
  let containers = 0;
  for (let at = 0; at < json.length; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) at = endOfString(json, at);
    else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
    else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      depth++;
      containers++;
      if (depth > MAX_NESTING) return `nests deeper than ${MAX_NESTING} levels`;
      if (containers > MAX_CONTAINERS) return `holds over ${formatCount(MAX_CONTAINERS)} objects and lists`;
    }
  }
  return undefined;
}
