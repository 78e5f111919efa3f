import type { Owner } from "@/lib/platform/actor";

export const UNSPACED_SCRIPTS = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]`;
/** A character of a word, in a script that puts spaces between words. For patterns with the `v` flag. */
export const WORD_CHARACTER = String.raw`[[\p{L}\p{N}\p{M}]--${UNSPACED_SCRIPTS}]`;
const UNIT = new RegExp(`(${WORD_CHARACTER}+)|(${UNSPACED_SCRIPTS})|\\S`, "yv");

const LONGEST_PREFIX = 12;

type Purpose = "index" | "query";

function mix(hash: number, code: number): number {
  const mixed = Math.imul(hash ^ code, 0x5bd1e995);
  return mixed ^ (mixed >>> 15);
}

export function hashOf(text: string, seed: number): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

export const seedOf = ({ userId, workspaceId }: Owner): number => hashOf(`${userId} ${workspaceId} `, 0);

/** The end of the word at `start` if it is all of the letters a to z, or else `start`. Most words then need no pattern. */
function plainWordEnd(text: string, start: number): number {
  let end = start;
  let code = text.charCodeAt(end);
  while (code >= 97 && code <= 122) code = ++end < text.length ? text.charCodeAt(end) : 0;
  const endsWord = code < 48 || (code > 57 && code < 65);
  return endsWord ? end : start;
}

/**
 * The tokens of a folded text: each word's prefixes, each symbol, and each character and pair of characters in scripts
 * without spaces. For a query, only the longest prefix. A token is a hash seeded with the owner, so each owner has
 * separate posting lists. A hash collision costs only time, because every hit is checked against its text.
 *
 * Stored indexes depend on this and on `fold`: a change to either needs a migration that builds them anew.
 */
export const tokensOf = (owner: Owner, folded: string, purpose: Purpose): number[] => [
  ...new Set(everyToken(owner, folded, purpose)),
];

/** As `tokensOf`, with each token as often as it occurs. */
export function everyToken(owner: Owner, folded: string, purpose: Purpose): number[] {
  const seed = seedOf(owner);
  const tokens: number[] = [];
  let lastCharacter = 0;
  let lastEnd = -1;
  for (let start = 0, end: number; start < folded.length; start = end) {
    end = plainWordEnd(folded, start);
    let isWord = end > start;
    let character: string | undefined;
    if (!isWord) {
      end = start + 1;
      if (folded[start] === " ") continue;
      UNIT.lastIndex = start;
      const match = UNIT.exec(folded);
      if (!match) continue;
      end = UNIT.lastIndex;
      isWord = match[1] !== undefined;
      character = match[2];
    }
    const takesPrefixes = isWord && purpose === "index";
    let hash = seed;
    for (let at = start; at < Math.min(end, start + LONGEST_PREFIX); at++) {
      hash = mix(hash, folded.charCodeAt(at));
      if (takesPrefixes) tokens.push(hash);
    }
    if (!takesPrefixes) tokens.push(hash);
    // Skip Markdown emphasis marks, so that the characters on either side still form a pair.
    if (lastEnd === start && "*_`~".includes(folded.slice(start, end))) lastEnd++;
    if (!character) continue;
    if (lastEnd === start) tokens.push(hashOf(character, lastCharacter));
    lastCharacter = hash;
    lastEnd = end;
  }
  return tokens;
}
