import { figure } from "./figure";
import { MAX_NESTING } from "./nesting";

const MAX_CONTAINERS = 1_000_000;
const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** The place of the quote that closes the string, or the end of the text. */
function endOfString(json: string, start: number): number {
  for (let at = json.indexOf('"', start + 1); at >= 0; at = json.indexOf('"', at + 1)) {
    let before = at - 1;
    while (json.charCodeAt(before) === BACKSLASH) before--;
    if ((at - before) % 2 === 1) return at;
  }
  return json.length;
}

/**
 * Why a text is too much to parse, in words that complete "The JSON …". It must be asked first: a parsed `[]` takes
 * some thirty times the memory of its text, so a body within its size could fill the heap.
 */
export function jsonExcess(json: string): string | undefined {
  let depth = 0;
  let containers = 0;
  for (let at = 0; at < json.length; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) at = endOfString(json, at);
    else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
    else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      if (++depth > MAX_NESTING) return `nests deeper than ${MAX_NESTING} levels`;
      if (++containers > MAX_CONTAINERS) return `holds over ${figure(MAX_CONTAINERS)} objects and lists`;
    }
  }
  return undefined;
}
