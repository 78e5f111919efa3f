import type { Owner } from "@/lib/platform/actor";

export const UNSPACED_SCRIPTS = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]`;
/** A character of a word, in a script that puts spaces between words. For patterns with the `v` flag. */
export const WORD_CHARACTER = String.raw`[[\p{L}\p{N}\p{M}]--${UNSPACED_SCRIPTS}]`;
const UNIT = new RegExp(`(${WORD_CHARACTER}+)|(${UNSPACED_SCRIPTS})|\\S`, "gv");

const LONGEST_PREFIX = 12;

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

/**
 * The tokens of a folded text: each word's prefixes, each symbol, and each character and pair of characters in scripts
 * without spaces. For a query, only the longest prefix. A token is a hash seeded with the owner, so each owner has
 * separate posting lists. A hash collision costs only time, because every hit is checked against its text.
 *
 * Stored indexes depend on this and on `fold`: a change to either needs a migration that builds them anew.
 */
export function tokensOf(owner: Owner, folded: string, purpose: "index" | "query"): number[] {
  const seed = seedOf(owner);
  const tokens = new Set<number>();
  let lastCharacter = 0;
  let lastEnd = -1;
  for (const { 0: unit, 1: word, 2: character, index } of folded.matchAll(UNIT)) {
    let hash = seed;
    for (let length = 0; length < Math.min(unit.length, LONGEST_PREFIX); length++) {
      hash = mix(hash, unit.charCodeAt(length));
      if (word && purpose === "index") tokens.add(hash);
    }
    tokens.add(hash);
    // Skip Markdown emphasis marks, so that the characters on either side still form a pair.
    if (lastEnd === index && "*_`~".includes(unit)) lastEnd++;
    if (!character) continue;
    if (lastEnd === index) tokens.add(hashOf(unit, lastCharacter));
    lastCharacter = hash;
    lastEnd = index + unit.length;
  }
  return [...tokens];
}
