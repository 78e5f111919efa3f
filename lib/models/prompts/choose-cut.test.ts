import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseCut } from "./choose-cut";

const ROOM = 1000;
const size = fc.integer({ min: 1, max: 60 });
const chats = fc.array(fc.tuple(size, size), { minLength: 1, maxLength: 120, size: "max" });
const total = (messages) => messages.reduce((sum, { tokens }) => sum + tokens, 0);

test.each([
  ["a stored chat", (leftOut) => ({ leftOut, summarized: 0, summarizedNow: 0 })],
  ["a history that is sent whole each time", () => undefined],
])("the cut of %s always fits, falls before a question, and moves only when the room is full", (_name, holdingOf) => {
  fc.assert(
    fc.property(chats, (turns) => {
      const history = [];
      let cut = 0;
      for (const [question, reply] of turns) {
        const wasFull = total(history.slice(cut)) + question > ROOM;
        const next = chooseCut(history, ROOM, question, holdingOf(cut));
        const sent = total(history.slice(next));
        expect([next % 2, next > cut, next >= cut]).toEqual([0, wasFull, true]);
        expect(sent).toBeLessThanOrEqual(wasFull ? ROOM / 2 : ROOM - question);
        cut = next;
        history.push({ tokens: question, canBegin: true }, { tokens: reply, canBegin: false });
      }
    }),
    { numRuns: 30 },
  );
});
