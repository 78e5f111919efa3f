import type { Message } from "./message";
import type { Part, WebSourcePart } from "./part";
import { numberOfWebSource, visibleText, type WebSource } from "./parts";

/** Pages of the web, by the numbers that they are cited by. */
export type NumberedPages = ReadonlyMap<number, WebSource>;

const CODE_OR_CITATIONS = /```[^]*?(?:```|$)|`[^`\n]*`| ?[[【](\d{1,3}(?:\s?[,，]\s?\d{1,3}){0,20})[\]】](?!\()/g;
const MAX_NUMBER = 999;

function pagesIn(parts: readonly Part[]): [number, WebSource][] {
  const sources = parts.filter((part) => part.type === "web_source");
  return sources.map((source, index) => [numberOfWebSource(source, index), source]);
}

const fileNumbersIn = (parts: readonly Part[]): number[] =>
  parts.flatMap((part) => (part.type === "source" ? part.number : []));

/** Files and pages of the web share one run of numbers in a reply. These are the pages', by their addresses. */
export const webNumbersIn = (parts: readonly Part[]): Map<string, number> =>
  new Map(pagesIn(parts).map(([number, { url }]) => [url, number]));

/** The pages of earlier replies. A number that was given twice has its later meaning. */
export function earlierPages(messages: Message[]): NumberedPages {
  const pages = new Map<number, WebSource>();
  for (const { parts } of messages) {
    for (const number of fileNumbersIn(parts)) pages.delete(number);
    for (const [number, page] of pagesIn(parts)) pages.set(number, page);
  }
  return pages;
}

/** The earlier pages that the model still reads under their numbers, because they are in a tool's result. */
export function quotedPages(messages: Message[]): NumberedPages {
  const hasSearched = ({ parts }: Message): boolean => parts.some((part) => part.type === "web_step" && part.callId);
  const pages = earlierPages(messages.filter(hasSearched));
  // Citations have three digits, so near the last of them the numbers begin again.
  return Math.max(0, ...pages.keys()) > MAX_NUMBER - 100 ? new Map() : pages;
}

function sourcePart(parts: readonly Part[], number: number, { url, title }: WebSource): WebSourcePart {
  return { type: "web_source", url, title, ...(number !== pagesIn(parts).length + 1 && { number }) };
}

/** The number that a reply cites a page by, and the part to add if the page is new to the reply. */
export function numberPage(
  parts: readonly Part[],
  page: WebSource,
  quoted: NumberedPages = new Map(),
): { number: number; part?: WebSourcePart } {
  const numbers = webNumbersIn(parts);
  const known = numbers.get(page.url);
  if (known) return { number: known };
  const taken = [...numbers.values(), ...fileNumbersIn(parts)];
  const [former] = [...quoted].find(([number, { url }]) => url === page.url && !taken.includes(number)) ?? [];
  const number = former ?? Math.max(0, ...taken, ...quoted.keys()) + 1;
  return { number, part: sourcePart(parts, number, page) };
}

/** The parts to add to a finished reply, for the earlier pages that it cites. */
export function citedAgain(parts: readonly Part[], earlier: NumberedPages): WebSourcePart[] {
  if (earlier.size === 0) return [];
  const own = [...pagesIn(parts).map(([number]) => number), ...fileNumbersIn(parts)];
  const lists = [...visibleText(parts).matchAll(CODE_OR_CITATIONS)].flatMap(([, list]) => list?.split(/[,，]/) ?? []);
  const cited = new Set(lists.map(Number).sort((first, second) => first - second));
  const added: WebSourcePart[] = [];
  for (const number of cited) {
    const page = earlier.get(number);
    if (page && !own.includes(number)) added.push(sourcePart([...parts, ...added], number, page));
  }
  return added;
}

/** A text without its citations of the given numbers. Code stays as it is. */
export function withoutCitations(text: string, numbers: number[]): string {
  if (numbers.length === 0) return text;
  return text.replace(CODE_OR_CITATIONS, (whole, list?: string) => {
    const cited = list?.split(/[,，]/).map(Number) ?? [];
    const kept = cited.filter((number) => !numbers.includes(number));
    if (kept.length === cited.length) return whole;
    return kept.length > 0 ? ` [${kept.join(", ")}]` : "";
  });
}
