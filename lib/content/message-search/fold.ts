// A character with the marks or Hangul vowels that follow it, unless that is plain ASCII.
const CLUSTER = /[^][\p{M}\u1160-\u11ff\uff9e\uff9f]+|[^\p{ASCII}]/gu;
// The accents of Latin, Greek and Cyrillic, the vowel points of Hebrew and Arabic, and what is invisible.
// The marks of Thai, of Indian scripts and of kana make another letter, and stay.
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
const MAX_REMEMBERED = 50_000;

const remembered = new Map<string, string>();

function foldCluster(cluster: string): string {
  let folded = remembered.get(cluster);
  if (folded !== undefined) return folded;
  // "™" would become letters of the word before it.
  folded = (/^\p{So}/u.test(cluster) ? cluster : cluster.normalize("NFKD"))
    .toLowerCase()
    .replace(IGNORED, "")
    .normalize("NFC")
    .replace(/[^]/gu, (letter) => SPELLINGS[letter] ?? letter);
  if (remembered.size < MAX_REMEMBERED && cluster.length < 8) remembered.set(cluster, folded);
  return folded;
}

/** A text without its case, accents and widths. */
export const fold = (text: string): string => text.replace(CLUSTER, foldCluster).toLowerCase();

/** Where rising offsets into `fold(text)` lie in `text`. */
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
