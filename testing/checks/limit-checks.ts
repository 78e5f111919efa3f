import { expect } from "vitest";

export interface Answer {
  status: number;
  body: unknown;
}

export const text = (length: number): string => "word ".repeat(length / 5 + 1).slice(0, length - 1) + "s";

export const many = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));

/** Matches a message that names this figure, with or without commas, or in MB. */
export const naming = (limit: number): RegExp =>
  new RegExp(`(?<![\\d,])(${limit}|${limit.toLocaleString("en")}|${limit / 1e6} (MB|million))(?!,?\\d)`);

export function expectTaken({ status, body }: Answer): void {
  expect(status, JSON.stringify(body).slice(0, 300)).toBeLessThan(300);
}

/** Only the message counts, because a request's id or time can hold any figure. */
export function expectRefused({ status, body }: Answer, limit: number | RegExp, statuses = [400, 413]): void {
  const { message, error } = body as { message?: string; error?: { message: string } };
  expect(message ?? error?.message).toMatch(typeof limit === "number" ? naming(limit) : limit);
  expect(statuses).toContain(status);
}
