import fc from "fast-check";
import { expect, test } from "vitest";
import { ReplyLog } from "./reply-log";

const part = fc.oneof(
  fc.record({ type: fc.constantFrom("text", "reasoning"), text: fc.string({ maxLength: 900, size: "max" }) }),
  fc.constant({ type: "reclassify" }),
);

test("a reader that reads at any moments, with any overlap, ends with the writer's log", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(part, fc.option(fc.nat(50)))), (steps) => {
      const writer = new ReplyLog();
      const reader = new ReplyLog();
      for (const [next, overlap] of steps) {
        writer.append(next);
        const position = Math.max(0, reader.length - overlap);
        if (overlap !== null) reader.appendAt(position, writer.since(position));
      }
      reader.appendAt(reader.length, writer.since(reader.length));
      expect(reader.since(0)).toEqual(writer.since(0));
    }),
  );
});

test("parts beyond a gap are refused", () => {
  const log = new ReplyLog([{ type: "text", text: "ab" }]);
  expect(log.appendAt(3, [{ type: "text", text: "d" }])).toBe(false);
  expect(log.since(0)).toEqual([{ type: "text", text: "ab" }]);
});
