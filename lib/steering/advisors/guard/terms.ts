import { fold } from "@/lib/content/message-search/fold";
import { WORD_CHARACTER } from "@/lib/content/message-search/tokens";
import type { Detector, Hit } from "./detectors";

/**
 * A trie of the terms. A single regular expression with thousands of terms takes seconds to compile, and as long to
 * run.
 */
interface TrieNode {
  next: Map<string, TrieNode>;
  ends?: boolean;
}

const MAX_SPAN = 400;
const MAX_CACHED = 20;
const wordCharacter = new RegExp(WORD_CHARACTER, "v");

const letters = new Map<string, { folded: string; inWord: boolean }>();

/** Folds one UTF-16 unit. White space becomes a space, and Markdown's emphasis marks become empty. */
function foldUnit(unit: string): string {
  if (/[*_`~]/.test(unit)) return "";
  return /\s/.test(unit) ? " " : fold(unit);
}

function letterOf(unit: string): { folded: string; inWord: boolean } {
  let letter = letters.get(unit);
  if (!letter) {
    letter = { folded: foldUnit(unit), inWord: wordCharacter.test(unit) };
    letters.set(unit, letter);
  }
  return letter;
}

const insideWord = (text: string, index: number): boolean =>
  index > 0 && index < text.length && letterOf(text.charAt(index - 1)).inWord && letterOf(text.charAt(index)).inWord;

/** The end of the longest term that begins at `start`, and whether the text ran out while one could still grow. */
function walk(root: TrieNode, text: string, start: number): { end: number; open: boolean } | undefined {
  const first = letterOf(text.charAt(start)).folded;
  if (!root.next.has(first.charAt(0)) || insideWord(text, start)) return undefined;
  let node: TrieNode | undefined = root;
  let end: number = 0;
  let last: string = "";
  for (let index = start; index < text.length; index++) {
    const { folded } = letterOf(text.charAt(index));
    const skipped = folded === "" || (folded === " " && last === " ");
    if (!skipped)
      for (const unit of folded.split("")) {
        node = node?.next.get(unit);
        last = unit;
      }
    if (!node || index - start > MAX_SPAN) return { end, open: false };
    if (!node.ends) continue;
    // A character that folds to nothing, such as a combining accent, only extends a match that ends just before it.
    const isPartOfTerm = (folded !== "" || end === index) && !/[\s*_`~]/.test(text.charAt(index));
    if (isPartOfTerm && !insideWord(text, index + 1)) end = index + 1;
  }
  return { end, open: true };
}

function build(terms: string[]): Detector {
  const root: TrieNode = { next: new Map() };
  for (const term of terms) {
    let node = root;
    const spelling = term
      .split("")
      .map((unit) => letterOf(unit).folded)
      .join("");
    for (const unit of spelling.replace(/ +/g, " ").trim().split("")) {
      const next = node.next.get(unit) ?? { next: new Map() };
      node.next.set(unit, next);
      node = next;
    }
    node.ends = node !== root;
  }
  return {
    find(text, from) {
      const hits: Hit[] = [];
      for (let start = from; start < text.length; start++) {
        const end = walk(root, text, start)?.end;
        if (end) hits.push({ kind: "term", start, end });
      }
      return hits;
    },
    openFrom(text) {
      let start = Math.max(0, text.length - MAX_SPAN);
      while (start < text.length && !walk(root, text, start)?.open) start++;
      return start;
    },
  };
}

const cache = new Map<string, Detector>();

/** Finds whole words, without regard to case, accents or emphasis. Scripts without spaces match anywhere. */
export function termDetector(terms: string[]): Detector {
  const key = terms.join("\n");
  const detector = cache.get(key) ?? build(terms);
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(key, detector);
  return detector;
}
