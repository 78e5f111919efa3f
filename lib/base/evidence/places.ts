/** A stretch of a text, in UTF-16 units. */
export interface Span {
  start: number;
  end: number;
}

/** Where each of some keys stands in a text. */
export class Places {
  private readonly spans = new Map<string | number, Span[]>();

  add(key: string | number, span: Span): void {
    const known = this.spans.get(key);
    if (known) known.push(span);
    else this.spans.set(key, [span]);
  }

  /** Call it once, after the last `add`. */
  sorted(): this {
    for (const spans of this.spans.values()) spans.sort((first, second) => first.start - second.start);
    return this;
  }

  of(key: string | number): Span[] {
    return this.spans.get(key) ?? [];
  }
}

/** The index of the first span that starts at or after a position. */
export function firstFrom(spans: Span[], position: number): number {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const spanOf = ({ 0: text, index }: RegExpExecArray): Span => ({ start: index, end: index + text.length });

const OTHER_SIGNS: Record<string, string> = {
  "．": ".",
  "−": "-",
  "－": "-",
  "％": "%",
  "／": "/",
  "٫": ".",
  "٬": ",",
  "：": ":",
};
const ZEROS = [0xff10, 0x0966, 0x06f0, 0x0660];

/** The text with ASCII digits and signs in place of other scripts'. Its length stays the same. */
export function withPlainDigits(text: string): string {
  return text.replace(/[０-９०-९۰-۹٠-٩．−－％／٫٬：]/g, (sign) => {
    const code = sign.charCodeAt(0);
    return OTHER_SIGNS[sign] ?? String(code - (ZEROS.find((zero) => zero <= code) ?? 0));
  });
}
