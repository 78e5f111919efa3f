import { randomInt } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { Json } from "./dialect.ts";

export const CREATED = 1_790_000_000;
export const HEX = "0123456789abcdef";
const ALPHANUMERIC = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

export function randomId(length: number, alphabet = ALPHANUMERIC): string {
  return Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join("");
}

export function countTokens(text: string): number {
  return Math.ceil(text.length / 4);
}

/** A text in two deltas, so that a reader has to join them. */
export function deltasOf(text: string): string[] {
  const characters = [...text];
  const half = Math.ceil(characters.length / 2);
  return [characters.slice(0, half).join(""), characters.slice(half).join("")].filter(Boolean);
}

export function dataFrame(payload: object): string {
  return `data: ${JSON.stringify(payload)}\n\n`;
}

export function namedFrame(payload: { type: string }): string {
  return `event: ${payload.type}\n${dataFrame(payload)}`;
}

export function bearerKey({ authorization }: IncomingHttpHeaders): string | undefined {
  return authorization?.match(/^Bearer (.+)/)?.[1];
}

/** A message's content as a list of parts, though it be a string or missing. */
export function partsOf(content: Json): Json[] {
  return typeof content === "string" ? [{ type: "text", text: content }] : (content ?? []);
}

export function textOf(content: Json): string {
  return partsOf(content)
    .flatMap((part) => part.text ?? [])
    .join("\n");
}

export function unknownField(object: Json, known: string): string | undefined {
  const names = known.split(/\s+/);
  return Object.keys(object ?? {}).find((name) => !names.includes(name));
}

/** The first complaint about any of the items. */
export function firstOf<Item = Json>(
  items: Item[],
  complain: (item: Item, index: number) => string | false | undefined,
): string | undefined {
  return items.map(complain).find(Boolean) || undefined;
}

export function repeatedIn(values: string[]): string | undefined {
  return values.find((value, index) => values.indexOf(value) < index);
}
