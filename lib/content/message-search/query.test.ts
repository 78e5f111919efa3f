import fc from "fast-check";
import { expect, test } from "vitest";
import { matchText, readTerms } from "./query";

const syntax = fc.string({ unit: fc.constantFrom(...'"\\^$.*+?()[]{}|/-&!,~ \tabÉß语言😀'), maxLength: 30 });
const anything = fc.oneof(syntax, fc.string({ unit: "grapheme" }));

test("no query is an error, and its highlights lie in order inside the snippet", () =>
  fc.assert(
    fc.property(anything, anything, fc.boolean(), (query, text, loose) => {
      const { snippet = "", highlights = [] } = matchText(`${text} ${query}`, readTerms(query, loose)) ?? {};
      const edges = [0, ...highlights.flat(), snippet.length];
      expect(edges).toEqual(edges.toSorted((first, second) => first - second));
    }),
    { numRuns: 1000 },
  ));

test("what is typed finds a text that holds it, and none that lacks a word of it", () =>
  fc.assert(
    fc.property(syntax, (query) => {
      expect(matchText(`before ${query} zebra`, readTerms(`${query} zebra`, false))).toBeDefined();
      expect(matchText(`before ${query} after`, readTerms(`${query} zebra`, false))).toBeUndefined();
    }),
    { numRuns: 1000 },
  ));
