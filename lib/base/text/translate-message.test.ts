import { expect, test } from "vitest";
import { createMessageTranslator } from "./translate-message";

const translate = createMessageTranslator({
  file: "文件",
  folder: "文件夹",
  "Try again": "请重试",
  "Is it private?": "它是私有的吗？",
  "no answer": "没有响应",
  "There is no such {0}": "找不到该{0:known}",
  "There is no such task": "没有这个任务",
  'There is a {0} named "{1}" already': "已有名为“{1}”的{0:known}",
  "{0} failed ({1})": "{0} 失败（{1:message}）",
  "{0} failed (exit code {1})": "{0} 退出码 {1:word}",
  "{0} tokens": "{0:word} 个 token",
  "Allowed are {0}": "允许：{0:message}",
  'Step "{0}": {1}': "步骤“{0}”：{1:message}",
  "{0} a {1} a {2} a {3} b {4}!": "{0}{1:message}{2}{3:message}{4:known}",
});

test.each([
  ["an exact sentence comes before a template", "There is no such task.", "没有这个任务。"],
  ["a sentence without a full stop gets none", "Try again", "请重试"],
  ["the template with the most English wins", "npm failed (exit code 1).", "npm 退出码 1。"],
  ["a noun is translated", "There is no such folder.", "找不到该文件夹。"],
  ["a name stays, even if it is a noun", 'There is a folder named "file" already.', "已有名为“file”的文件夹。"],
  [
    "a name may hold a full stop",
    'There is a file named "Dr. No" already. Try again.',
    "已有名为“Dr. No”的文件。请重试。",
  ],
  ["a name may look like a placeholder", 'There is a file named "{0} $&" already.', "已有名为“{0} $&”的文件。"],
  ["sentences are translated one by one", "Is it private? Try again.\nTry again.", "它是私有的吗？请重试。\n请重试。"],
  ["a known value is translated", "LM Studio failed (no answer).", "LM Studio 失败（没有响应）。"],
  ["a quotation is never half translated", "X failed (Try again. Or not.).", "X 失败（Try again. Or not.）。"],
  ["a quotation may hold brackets", "X failed (Bad (400). Why). Try again.", "X 失败（Bad (400). Why）。请重试。"],
  ["a quotation may be cut inside brackets", "X failed (Bad. So (cut). Try again.", "X 失败（Bad. So (cut）。请重试。"],
  ["a list is translated item by item", "Allowed are file, folder.", "允许：文件、文件夹。"],
  [
    "messages nest",
    'Step "a": Step "b": X failed (no answer). Try again.',
    "步骤“a”：步骤“b”：X 失败（没有响应）。请重试。",
  ],
  ["a field's name stays", "a.0: Try again. b: 5 tokens.", "a.0: 请重试。b: 5 个 token。"],
  ["a file's name stays", "my notes.pdf: Try again.", "my notes.pdf: 请重试。"],
])("%s", (_, message, text) => {
  expect(translate(message)).toEqual({ text, isComplete: true });
});

test.each([
  ["", ""],
  ["constructor", "constructor"],
  ["There is no such luck.", "There is no such luck."],
  ["far too many tokens", "far too many tokens"],
  ["Something new. X failed (no answer). More news.", "Something new. X 失败（没有响应）。More news."],
])("what is unknown in %j stays in English", (message, text) => {
  expect(translate(message)).toEqual({ text, isComplete: false });
});

test("a quotation of some kilobytes is kept whole", () => {
  const quotation = "The upstream server said a great many things, of which few (if any) helped; ".repeat(60);
  expect(translate(`X failed (${quotation}). Try again.`).text).toBe(`X 失败（${quotation}）。请重试。`);
});

test.each([" a ", "a. ", ": ", "; ", " failed (", 'Step "a": ', " ", "\n", ". "])(
  "200 kB of %j take no time to speak of",
  (unit) => {
    const message = `${unit.repeat(200_000 / unit.length)} a b ?!`;
    const start = performance.now();
    const { text } = translate(message);
    expect(performance.now() - start).toBeLessThan(3000);
    expect(text.endsWith(" a b ?!")).toBe(true);
  },
);
