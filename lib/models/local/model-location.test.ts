import { expect, test } from "vitest";
import { nameFor, readLocation } from "./model-location";

test.each([
  "hf:maker/repo/q4/a b.gguf",
  " hf://maker/repo/q4/a b.gguf\n",
  "https://huggingface.co/maker/repo/blob/main/q4/a%20b.gguf",
  "https://huggingface.co/maker/repo/resolve/main/q4/a%20b.gguf?download=true",
  '"hf.co/maker/repo/q4/a b.gguf"',
])("%j names a file on Hugging Face", (typed) =>
  expect(readLocation(typed)).toEqual({ hub: { repository: "maker/repo", revision: "main", file: "q4/a b.gguf" } }),
);

test.each([
  ["hf.co/maker/repo:Q8_0", { hub: { repository: "maker/repo", quantization: "Q8_0" } }],
  ["hf:maker/repo/a-00002-of-00003.gguf", { hub: { file: "a-00001-of-00003.gguf" } }],
  ["maker/repo-GGUF", { hub: { repository: "maker/repo-GGUF" } }],
  ["models/a.gguf", { path: expect.stringMatching(/\/models\/a\.gguf$/) }],
  ["local/qwen3.5-2b", { suggested: { name: "qwen3.5-2b" } }],
  ["Qwen3.5-2B", { suggested: { name: "qwen3.5-2b" } }],
  ["hf:unsloth/Qwen3.5-2B-GGUF/Qwen3.5-2B-Q4_K_M.gguf", { suggested: { name: "qwen3.5-2b" } }],
  ["'/models/my model.gguf'", { path: "/models/my model.gguf" }],
  ["file:///models/my%20model.gguf", { path: "/models/my model.gguf" }],
])("%s is read as %j", (typed, source) => expect(readLocation(typed)).toMatchObject(source));

test.each([
  ["/models/Llama-3.2-1B-Q4_K_M-00001-of-00002.gguf", "llama-3.2-1b-q4_k_m"],
  ["/models/通义 千问.gguf", "通义-千问"],
  ["/models/...gguf", "model"],
])("%s is named %s", (path, name) => expect(nameFor(path)).toBe(name));
