export const kindNames = {
  term: "a blocked term",
  email: "an e-mail address",
  card: "a card number",
  id: "an ID number",
  iban: "a bank account number",
  phone: "a phone number",
};

/** A match in a text, from `start` up to but not including `end`, in UTF-16 units. */
export interface Hit {
  kind: keyof typeof kindNames;
  start: number;
  end: number;
  /** The hit is a whole number in JSON, so its mask needs quotation marks. */
  isJsonNumber?: boolean;
}

/**
 * Finds one kind of sensitive text. Its input has passed through `plainView`. It may look at most `LOOK_BEHIND`
 * characters before a hit.
 */
export interface Detector {
  /** The hits that start at or after `from`. They may overlap. */
  find(text: string, from: number): Hit[];
  /**
   * For streamed text: the earliest offset at which a still incomplete hit could start, or `text.length` if none can.
   */
  openFrom(text: string): number;
}

export const LOOK_BEHIND = 60;

/**
 * Normalizes full-width letters, dashes and spaces, and turns the JSON escapes \n, \r and \t into line breaks. The
 * length is unchanged, so offsets still apply to the original.
 */
export function plainView(text: string): string {
  return text.replace(/\\[nrt]|[\u00a0\u2007\u2009\u202f\u3000]|[\u2010-\u2013\u2212]|[\uff01-\uff5e]/g, (found) => {
    if (found.length === 2) return "\n\n";
    if (found >= "\uff01") return String.fromCharCode(found.charCodeAt(0) - 0xfee0);
    return /\s/.test(found) ? " " : "-";
  });
}

/**
 * The detectors' hits from `from` on, in order. Overlapping hits are merged, and take the first one's kind, or "term"
 * if either is a term.
 */
export function scan(text: string, detectors: Detector[], from = 0): Hit[] {
  const view = plainView(text);
  const hits: Hit[] = [];
  for (const hit of detectors.flatMap((detector) => detector.find(view, from)).sort((a, b) => a.start - b.start)) {
    const last = hits.at(-1);
    if (!last || last.end <= hit.start) hits.push(hit);
    else {
      last.end = Math.max(last.end, hit.end);
      // "term" wins, because a term may be refused where personal data is only masked.
      if (hit.kind === "term") last.kind = "term";
    }
  }
  for (const hit of hits) {
    const followsKey = /[^\\]"\s?:\s{0,2}$/.test(view.slice(Math.max(0, hit.start - 6), hit.start));
    if (followsKey && /^\d+$/.test(view.slice(hit.start, hit.end))) hit.isJsonNumber = true;
  }
  return hits;
}

export function mask(text: string, hits: Hit[]): string {
  let masked = "";
  let end = 0;
  for (const hit of hits) {
    const label = `[${hit.kind === "term" ? "BLOCKED" : hit.kind.toUpperCase()}]`;
    masked += text.slice(end, hit.start) + (hit.isJsonNumber ? `"${label}"` : label);
    end = hit.end;
  }
  return masked + text.slice(end);
}
