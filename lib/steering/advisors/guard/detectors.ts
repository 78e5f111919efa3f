export const kindNames = {
  term: "a blocked term",
  email: "an e-mail address",
  card: "a card number",
  id: "an ID number",
  iban: "a bank account number",
  phone: "a phone number",
};

export interface Hit {
  kind: keyof typeof kindNames;
  start: number;
  end: number;
}

/** It is given text as `plainView` shows it, and looks at most `LOOK_BEHIND` characters before a hit. */
export interface Detector {
  find(text: string, from: number): Hit[];
  /** Where, in a text that will go on, a hit that is still growing could have begun. */
  openFrom(text: string): number;
}

export const LOOK_BEHIND = 3;

/** A text of the same length, with one spelling for wide letters, dashes and spaces, and JSON's line breaks as such. */
export function plainView(text: string): string {
  return text.replace(/\\[nrt]|[\u00a0\u2007\u2009\u202f\u3000]|[\u2010-\u2013\u2212]|[\uff01-\uff5e]/g, (found) => {
    if (found.length === 2) return "\n\n";
    if (found >= "\uff01") return String.fromCharCode(found.charCodeAt(0) - 0xfee0);
    return /\s/.test(found) ? " " : "-";
  });
}

/** What the detectors find from `from` on, in order. Hits that overlap become one, of the first one's kind. */
export function scan(text: string, detectors: Detector[], from = 0): Hit[] {
  const view = plainView(text);
  const hits: Hit[] = [];
  for (const hit of detectors.flatMap((detector) => detector.find(view, from)).sort((a, b) => a.start - b.start)) {
    const last = hits.at(-1);
    if (!last || last.end <= hit.start) hits.push(hit);
    // A term may be refused where personal data is only masked.
    else Object.assign(last, { end: Math.max(last.end, hit.end) }, hit.kind === "term" && { kind: "term" });
  }
  return hits;
}

export function mask(text: string, hits: Hit[]): string {
  let masked = "";
  let end = 0;
  for (const hit of hits) {
    masked += `${text.slice(end, hit.start)}[${hit.kind === "term" ? "BLOCKED" : hit.kind.toUpperCase()}]`;
    end = hit.end;
  }
  return masked + text.slice(end);
}
