import { expect, test } from "vitest";
import { readKey } from "./read-key";

test.each([
  ["sk-ant-api03-abc", "anthropic"],
  ["sk-or-v1-abc", "openrouter"],
  ["gsk_abc", "groq"],
  ["AIzaSyAbc", "google"],
  ["sk-proj-abc", "openai"],
  ["sk-abcT3BlbkFJabc", "openai"],
  ["sk-0123456789abcdef0123456789abcdef", undefined],
  ["xai-abc", "xai"],
  ["pplx-abc", undefined],
])("the key %s is told to be of %s", (key, preset) => expect(readKey(key)).toEqual({ key, preset }));

test.each([
  " sk-ant-abc\n",
  '"sk-ant-abc"',
  "“sk-ant-abc”",
  "\u200bsk-ant-abc",
  'export ANTHROPIC_API_KEY="sk-ant-abc"',
  "api_key: sk-ant-abc",
  "Authorization: Bearer sk-ant-abc",
])("the key is found in %j", (pasted) => expect(readKey(pasted)).toEqual({ key: "sk-ant-abc", preset: "anthropic" }));
