/**
 * English sentences and their translations. A key has no full stop, and has `{0}`, `{1}` and so on for its values. Its
 * translation says how each is treated:
 *
 * - `{0}` is kept as it is, as a name must be.
 * - `{0:word}` too, and has no spaces: a number, a host or a code.
 * - `{0:message}` is translated if the catalogue knows all of it, and else kept, as a provider's words are.
 * - `{0:known}` must be known, or the sentence is not this one.
 */
export type Catalogue = Record<string, string>;

export type ValueKind = "verbatim" | "word" | "message" | "known";

export interface Template {
  /** The English before, between and after the values. */
  literals: string[];
  kinds: ValueKind[];
  translation: string;
}

/** Gives what to write for a value, or undefined if the text cannot be that value. */
export type ReadValue = (text: string, kind: ValueKind) => string | undefined;

const PLACEHOLDER = /\{(\d+)(?::(word|message|known))?\}/g;

/** The numbers of a text's placeholders, in the order of their appearance. */
export function placeholdersIn(text: string): number[] {
  return [...text.matchAll(PLACEHOLDER)].map(([, number]) => Number(number));
}

export function parseTemplate(english: string, translation: string): Template {
  const kinds: ValueKind[] = [];
  for (const [, number, kind = "verbatim"] of translation.matchAll(PLACEHOLDER))
    kinds[Number(number)] = kind as ValueKind;
  return { literals: english.split(/\{\d+\}/), kinds, translation };
}

/** The entries that have values. The one with the most English comes first. */
export function templatesOf(catalogue: Catalogue): Template[] {
  const englishLength = ({ literals }: Template): number => literals.join("").length;
  return Object.entries(catalogue)
    .map(([english, translation]) => parseTemplate(english, translation))
    .filter(({ literals }) => literals.length > 1)
    .sort((first, second) => englishLength(second) - englishLength(first));
}

/** A value at a template's start would otherwise take in an earlier sentence, or the clause that quotes this one. */
function isMoreThanSubject(value: string, kind: ValueKind): boolean {
  return value.includes(". ") || (kind === "verbatim" && value.includes(": "));
}

/**
 * Translates a text that fits the template. It tries each way to cut the text into values, so `canGoOn` is asked before
 * every try.
 */
export function applyTemplate(
  { literals, kinds, translation }: Template,
  text: string,
  readValue: ReadValue,
  canGoOn: () => boolean,
): string | undefined {
  const opening = literals[0] ?? "";
  const closing = literals.at(-1) ?? "";
  const fits = text.length > opening.length + closing.length && text.startsWith(opening) && text.endsWith(closing);
  if (!fits) return undefined;

  function read(index: number, value: string): string | undefined {
    const kind = kinds[index] ?? "verbatim";
    const beginsSentence = index === 0 && opening === "";
    return beginsSentence && isMoreThanSubject(value, kind) ? undefined : readValue(value, kind);
  }

  function readFrom(index: number, rest: string): string[] | undefined {
    if (index === literals.length - 2) {
      const last = read(index, rest);
      return last === undefined ? undefined : [last];
    }
    const literal = literals[index + 1] ?? "";
    for (let end = rest.indexOf(literal); end >= 0 && canGoOn(); end = rest.indexOf(literal, end + 1)) {
      const value = read(index, rest.slice(0, end));
      const later = value !== undefined && readFrom(index + 1, rest.slice(end + literal.length));
      if (later) return [value, ...later];
    }
    return undefined;
  }

  const values = readFrom(0, text.slice(opening.length, text.length - closing.length));
  return values && translation.replace(PLACEHOLDER, (_, number: string) => values[Number(number)] ?? "");
}
