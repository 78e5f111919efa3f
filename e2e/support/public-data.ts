import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const root = process.env.PARLOR_TEST_DATA ?? "";

export const readData = (...path: string[]): Buffer => readFileSync(join(root, ...path));

export function listData(folder: string): string[] {
  return readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.includes(".") && !name.endsWith("SOURCES.json"))
    .sort();
}

export function readAnswers(): string[] {
  return readData("answers", "answers.jsonl")
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).text);
}
