// Matches a character with its combining marks or Hangul vowels, or any other single non-ASCII character.
const CLUSTER = /[^][\p{M}\u1160-\u11ff\uff9e\uff9f]+|[^\p{ASCII}]/gu;
// The accents of Latin, Greek and Cyrillic, the vowel points of Hebrew and Arabic, and what is invisible.
// The marks of Thai, Indic scripts and kana are kept, because they change which letter it is.
const IGNORED =
  /[\u0300-\u036f]|[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7]|[\u064b-\u065f]|\p{Default_Ignorable_Code_Point}/gu;
const SPELLINGS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ı: "i",
  ς: "σ",
  "’": "'",
  "‘": "'",
  "“": '"',
  "”": '"',
};
const MAX_CACHED = 50_000;

const cache = new Map<string, string>();

function foldCluster(cluster: string): string {
  let folded = cache.get(cluster);
  if (folded !== undefined) return folded;
  // Symbols are not decomposed: "™" would become "tm" and join the word before it.
  folded = (/^\p{So}/u.test(cluster) ? cluster : cluster.normalize("NFKD"))
    .toLowerCase()
    .replace(IGNORED, "")
    .normalize("NFC")
    .replace(/[^]/gu, (letter) => SPELLINGS[letter] ?? letter);
  if (cache.size < MAX_CACHED && cluster.length < 8) cache.set(cluster, folded);
  return folded;
}

/** Normalizes text for search: removes differences of case, accents and character width. */
export const fold = (text: string): string => text.replace(CLUSTER, foldCluster).toLowerCase();

/** Maps ascending offsets in `fold(text)` back to offsets in `text`. */
export function unfoldOffsets(text: string, offsets: number[]): number[] {
  const clusters = text.matchAll(CLUSTER);
  let next = clusters.next().value;
  let shift = 0;
  let end = 0;
  return offsets.map((offset) => {
    for (; next && next.index < offset + shift; next = clusters.next().value) {
      shift += next[0].length - foldCluster(next[0]).length;
      end = next.index + next[0].length;
    }
    return Math.max(end, offset + shift);
  });
}
