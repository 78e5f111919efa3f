import fc from "fast-check";
import { expect, test } from "vitest";
import { visibleText } from "@/lib/base/message/parts";
import { continuationCue, RepeatTrimmer } from "./continuation";

const BREAD = "Bread is made from flour, water and yeast. First they are kneaded. Then the dough is left in a warm";

function continued(written, pieces, beginsWord) {
  const parts = [];
  const trimmer = new RepeatTrimmer(written, (part) => parts.push(part), beginsWord);
  for (const text of pieces) trimmer.push({ type: "text", text });
  trimmer.flush();
  return visibleText(parts);
}

const askedTail = (written) => visibleText(continuationCue(written).parts).split("were:\n\n")[1];

test.each([
  ["repeats the words that it was told to", BREAD, `${askedTail(BREAD)} place.`, " place."],
  ["repeats fewer, after dots", BREAD, "...warm place.", " place."],
  ["begins again", BREAD, `${BREAD} place.`, " place."],
  ["begins again, with a heading", `# Bread\n\n${BREAD}`, `# Bread\n\n${BREAD} place.`, " place."],
  ["begins again, and is stopped", BREAD, BREAD.slice(0, 50), ""],
  ["repeats nothing", BREAD, " place. Then it is baked.", " place. Then it is baked."],
  ["goes on with an earlier word", BREAD, " dough bowl.", " dough bowl."],
  ["ends on an earlier word", BREAD, " dough", " dough"],
  ["repeats a word that was cut", "It is the capi", "capital of France.", "tal of France."],
  ["repeats the space at the joint", "One, two, three, ", "One, two, three, four", "four"],
  ["opens its code again", "```js\nconst total = ", "```js\nconst total = 1;\n```", "1;\n```"],
  ["writes Chinese", "面包由面粉和水做成，先要揉", "做成，先要揉面，再发酵。", "面，再发酵。"],
  ["counts on", "7 8 9 10 ", "11 12", "11 12"],
])("a continuation that %s adds only what is new", (_, written, reply, added) => {
  expect(continued(written, [reply])).toBe(added);
  expect(continued(written, [...reply])).toBe(added);
});

test.each([
  ["The dough is", "kneaded.", " kneaded."],
  ["It is baked.", "Then it cools.", " Then it cools."],
  ["The dough is ", "kneaded.", "kneaded."],
  ["The dough", ", however,", ", however,"],
  ["It is the capi", "capital.", "tal."],
  ["先要揉", "面。", "面。"],
])("after %j, a local model's %j is added as %j", (written, reply, added) =>
  expect(continued(written, [...reply], true)).toBe(added),
);

test("a model that does as it is told gives back the whole text, wherever that was cut", () => {
  const text = `${BREAD} place.\n\n\`\`\`js\nconst rows = [\n${"  [0, 0, 0, 0],\n".repeat(8)}];\n\`\`\`\n\n面包做好了。Enjoy it!`;
  fc.assert(
    fc.property(fc.integer({ min: 4, max: text.length }), fc.integer({ min: 1, max: 9 }), (cut, size) => {
      const written = text.slice(0, cut);
      const reply = askedTail(written) + text.slice(written.trimEnd().length);
      expect(written + continued(written, reply.match(new RegExp(`[^]{1,${size}}`, "g")))).toBe(text);
    }),
    { numRuns: 500 },
  );
});
