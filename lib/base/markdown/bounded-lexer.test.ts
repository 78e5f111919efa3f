import { Marked } from "marked";
import { afterEach, expect, test, vi } from "vitest";
import { boundedLexer } from "./bounded-lexer";

const kinds = (text) => boundedLexer(new Marked())(text).map(({ type }) => type);

afterEach(() => vi.restoreAllMocks());

test("a short text is read as Markdown though the machine stalled meanwhile", () => {
  vi.spyOn(performance, "now").mockReturnValueOnce(0).mockReturnValue(60_000);
  expect(kinds("Some **words**")).toEqual(["paragraph"]);
});

test("a text that is slow at every try is shown as it is", () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 200));
  expect(kinds("Some **words** and *more* of `them`")).toEqual(["code"]);
});

test.each([
  [9999, "paragraph"],
  [10_000, "code"],
])("a paragraph with %i brackets is a %s", (count, kind) => {
  vi.spyOn(performance, "now").mockReturnValue(0);
  expect(kinds("[a] ".repeat(count))).toEqual([kind]);
});
