import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { placeholdersIn } from "@/lib/base/text/message-templates";
import { findMessages, messagesInFiles } from "@/testing/checks/server-messages/find-messages";
import notShown from "@/testing/checks/server-messages/not-shown.json";
import { fromElsewhere, fromSource, translateMessage } from "./chinese-server-text";

const found = findMessages();
const catalogues = [...fromSource, ...fromElsewhere];
const entries = catalogues.flatMap((catalogue) => Object.entries(catalogue));
const keys = entries.map(([key]) => key);

test("every sentence that the server can send to the page has a translation", () => {
  const known = new Set([...keys, ...notShown]);
  const missing = [...found].filter(([key]) => !known.has(key));
  const byFile = Map.groupBy(missing, ([, place]) => place.replace(/:\d+$/, ""));
  const lines = [...byFile].flatMap(([file, messages]) => [
    file,
    ...messages.map(([key]) => `  ${JSON.stringify(key)}: "",`),
  ]);
  const advice =
    "Translate these in server-messages/zh-CN/, or if the page never shows them, list them in " +
    "testing/checks/server-messages/not-shown.json.";
  expect(missing.length, `${advice}\n\n${lines.join("\n")}\n\n`).toBe(0);
});

test("no sentence is listed that the server has stopped using", () => {
  const listed = [...fromSource.flatMap((catalogue) => Object.keys(catalogue)), ...notShown];
  expect(listed.filter((key) => !found.has(key))).toEqual([]);
});

test("every file of the catalogue is loaded, and no sentence is listed twice", () => {
  expect(readdirSync("server-messages/zh-CN")).toHaveLength(catalogues.length);
  expect([...keys, ...notShown].filter((key, index, all) => all.indexOf(key) !== index)).toEqual([]);
});

test("a translation is not empty, and has the placeholders of its key", () => {
  const wrong = entries.filter(([key, translation]) => {
    const inKey = placeholdersIn(key);
    const isNumberedInOrder = inKey.every((number, index) => number === index);
    return !translation || !isNumberedInOrder || placeholdersIn(translation).toSorted().join() !== inKey.join();
  });
  expect(wrong).toEqual([]);
});

test("each sentence gets its own translation, and not that of a looser one", () => {
  const wrong = entries.flatMap(([key, translation]) => {
    const isNoun = (number) => translation.includes(`{${number}:known}`);
    const english = key.replace(/\{(\d)\}/g, (_, number) => (isNoun(number) ? "folder" : `v${number}`));
    const expected = translation.replace(/\{(\d)(:\w+)?\}/g, (_, number) => (isNoun(number) ? "文件夹" : `v${number}`));
    const { text } = translateMessage(english);
    return text === expected ? [] : [{ english, expected, text }];
  });
  expect(wrong).toEqual([]);
});

test("messages are found in constants, branches, helpers and tables, and not in logs or descriptions", () => {
  const folder = mkdtempSync(join(tmpdir(), "parlor-messages-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "sample.ts");
  writeFileSync(
    file,
    `const ADVICE = "Try again.";
    const kinds = { slow: { problem: "timed out" } };
    const refuse = (reason) => new ParlorError("CONFLICT", \`The file \${reason}. \${ADVICE}\`);
    function why(isFull) { return isFull ? "is full" : "is gone"; }
    export function fail(name, cause, count) {
      const { problem } = kinds[cause];
      log().warn({ name }, "something went wrong");
      z.string().min(1, "name: Give it one").describe("The name of it.");
      notFound("folder");
      refuse("is empty");
      return [\`\${name} \${problem}.\`, \`The disk \${why(count)} after \${count} \${count === 1 ? "try" : "tries"}.\`];
    }`,
  );
  expect([...messagesInFiles([file]).keys()].toSorted()).toEqual([
    "Give it one",
    "The disk is full after {0} tries",
    "The disk is full after {0} try",
    "The disk is gone after {0} tries",
    "The disk is gone after {0} try",
    "The file is empty",
    "Try again",
    "folder",
    "{0} timed out",
  ]);
});
