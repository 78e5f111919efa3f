import { Places } from "./places";

/** A text without what may differ in a faithful copy: case, accents, spaces, line breaks and most punctuation. */
export interface Skeleton {
  letters: string;
  /** For each unit of `letters`, where its character starts and ends in the text. */
  starts: Uint32Array;
  ends: Uint32Array;
  /** Whether a word may begin before each unit, and after the last. */
  isBoundary: Uint8Array;
}

interface Branch {
  next?: Map<number, Branch>;
  /** The phrases that begin with the letters up to here, if those are all of them, or DEPTH many. */
  phrases?: string[];
}

const DEPTH = 48;
/** Bounds the work on a text that repeats a long phrase's start without end. */
const MAX_LONG_TRIES = 2000;
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{Sc}%+#]/u;
const IGNORED = /[\u0300-\u036f\u064b-\u065f\u0640]|[^\p{L}\p{N}\p{M}\p{Sc}%+#]/gu;

interface Sign {
  letters: string;
  /** Signs of one kind run on into a word. Spaces and the characters of unspaced scripts have none. */
  kind?: "letter" | "digit";
}

const signs = new Map<number, Sign>();

function signOf(code: number): Sign {
  let sign = signs.get(code);
  if (sign) return sign;
  const character = String.fromCodePoint(code);
  const plain = /\p{So}/u.test(character) ? character : character.normalize("NFKD");
  const letters = plain.toLowerCase().replace(IGNORED, "").replace("ß", "ss").replace("ς", "σ");
  const isInWord = (letters !== "" || /\p{M}/u.test(character)) && !UNSPACED.test(character);
  sign = { letters, kind: isInWord ? (/\p{N}/u.test(character) ? "digit" : "letter") : undefined };
  if (code < 0x10000) signs.set(code, sign);
  return sign;
}

export function skeletonOf(text: string): Skeleton {
  const pieces: string[] = [];
  const starts: number[] = [];
  const ends: number[] = [];
  const isBoundary: number[] = [];
  let lastKind: Sign["kind"];
  for (let start = 0; start < text.length;) {
    const code = text.codePointAt(start) as number;
    const end = start + (code > 0xffff ? 2 : 1);
    // Between digits, a point or a comma is part of the number.
    const isInNumber = lastKind === "digit" && (code === 44 || code === 46) && /\d/.test(text.charAt(end));
    const { letters, kind }: Sign = isInNumber ? { letters: ".", kind: "digit" } : signOf(code);
    for (let unit = 0; unit < letters.length; unit++) {
      starts.push(start);
      ends.push(end);
      isBoundary.push(Number(unit === 0 && (!kind || kind !== lastKind)));
    }
    if (letters) pieces.push(letters);
    else if (kind && ends.length > 0) ends[ends.length - 1] = end;
    lastKind = kind;
    start = end;
  }
  isBoundary.push(1);
  return {
    letters: pieces.join(""),
    starts: Uint32Array.from(starts),
    ends: Uint32Array.from(ends),
    isBoundary: Uint8Array.from(isBoundary),
  };
}

function treeOf(phrases: Set<string>): Branch {
  const root: Branch = {};
  for (const phrase of phrases) {
    let branch = root;
    for (let index = 0; index < Math.min(phrase.length, DEPTH); index++) {
      const next = (branch.next ??= new Map<number, Branch>());
      branch = next.get(phrase.charCodeAt(index)) ?? {};
      next.set(phrase.charCodeAt(index), branch);
    }
    (branch.phrases ??= []).push(phrase);
  }
  return root;
}

/** Finds all the phrases, which are skeletons' letters, in one pass over a text. Only whole words match. */
export function phrasesIn({ letters, starts, ends, isBoundary }: Skeleton, phrases: Set<string>): Places {
  const root = treeOf(phrases);
  const places = new Places();
  const tries = new Map<string, number>();
  for (let start = 0; start < letters.length; start++) {
    let branch = isBoundary[start] ? root.next?.get(letters.charCodeAt(start)) : undefined;
    for (let at = start + 1; branch; branch = branch.next?.get(letters.charCodeAt(at++))) {
      for (const phrase of branch.phrases ?? []) {
        const end = start + phrase.length;
        if (!isBoundary[end]) continue;
        if (phrase.length > DEPTH) {
          tries.set(phrase, (tries.get(phrase) ?? 0) + 1);
          if ((tries.get(phrase) as number) > MAX_LONG_TRIES || !letters.startsWith(phrase, start)) continue;
        }
        places.add(phrase, { start: starts[start] as number, end: ends[end - 1] as number });
      }
    }
  }
  return places;
}
