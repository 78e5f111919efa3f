import { viewOf } from "./message-view";
import type { Part, WebSourcePart } from "./part";
import { numberOfWebSource } from "./parts";

/** Files and pages of the web share one run of numbers in a reply. These are the pages', by their addresses. */
export function webNumbersIn(parts: readonly Part[]): Map<string, number> {
  const sources = parts.filter((part) => part.type === "web_source");
  return new Map(sources.map((source, index) => [source.url, numberOfWebSource(source, index)]));
}

/** The number that a reply cites a page by, and the part to add if the page is new to it. */
export function numberPage(
  parts: readonly Part[],
  { url, title }: { url: string; title: string },
): { number: number; part?: WebSourcePart } {
  const numbers = webNumbersIn(parts);
  const known = numbers.get(url);
  if (known) return { number: known };
  const { sources, webSources } = viewOf(parts.filter(({ type }) => type === "source" || type === "web_source"));
  const number = Math.max(0, ...numbers.values(), ...sources.map((source) => source.number)) + 1;
  return { number, part: { type: "web_source", url, title, ...(number !== webSources.length + 1 && { number }) } };
}
