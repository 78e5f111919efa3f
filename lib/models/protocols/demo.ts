import { setTimeout as sleep } from "node:timers/promises";
import { usageOf } from "@/lib/base/message/parts";
import type { Model, Protocol } from "@/lib/models/model";
import type { Exchange, ModelRequest, Prompt, RawResult } from "@/lib/models/model-request";
import { demoCalls, demoReport } from "@/lib/models/protocol-kit/demo-tools";
import { openAiSchemas } from "@/lib/models/protocol-kit/schema-rules";

const LABEL = "*Offline demo: a scripted reply, not a language model.*";
const WORD_MS = 18;

const TOUR = `I can't understand you, but I can show you around. Send one of these:

- **code** for a highlighted program
- **table** for a table
- **maths** for formulas
- **time**, or a sum such as **17 * 23**, and I call a real tool
- **remind me in 1 minute** for a tool that asks you first
- **count** for a long reply. Reload the page while it runs: not a word is lost.

For real answers, add a provider in Settings, or start [Ollama](https://ollama.com) on this machine.`;

const scripts: [RegExp, string][] = [
  [
    /\bcode\b/i,
    'This function yields the Fibonacci numbers below a limit:\n\n```python\ndef fibonacci(limit: int):\n    # Each number is the sum of the two before it.\n    a, b = 0, 1\n    while a < limit:\n        yield a\n        a, b = b, a + b\n\nprint("Below 100:", list(fibonacci(100)))\n```',
  ],
  [
    /\btable\b/i,
    "The inner planets:\n\n| Planet | Moons | Year, in days |\n| --- | ---: | ---: |\n| Mercury | 0 | 88 |\n| Venus | 0 | 225 |\n| Earth | 1 | 365 |\n| Mars | 2 | 687 |",
  ],
  [
    /\bmaths?\b/i,
    "The roots of $ax^2 + bx + c = 0$ are\n\n$$\nx = \\frac{-b \\pm \\sqrt{b^2 - 4ac}}{2a}\n$$\n\nPrices such as $5 and $12 stay prices.",
  ],
  [/\bcount\b/i, `${Array.from({ length: 500 }, (_, index) => index + 1).join(", ")}.`],
];

/** The offline demo, which answers a few keywords from a script. */
export const demo: Protocol = {
  name: "demo",
  send,
  listModels: async () => [{ name: "scripted", tools: true }],
  schemas: openAiSchemas,
  media: { kinds: [], takenByDefault: false, imagesInToolResults: false },
  builtIn: true,
  scripted: true,
};

async function send(
  { name }: Model,
  { prompt, tools }: ModelRequest,
  { signal, emit, onSend }: Exchange,
): Promise<RawResult> {
  onSend?.({ url: "demo:", headers: {}, body: JSON.stringify({ model: name, messages: prompt, tools }) });
  const question = lastQuestion(prompt);
  const report = demoReport(prompt);
  const toolCalls = report
    ? []
    : demoCalls(
        question,
        tools.map((tool) => tool.name),
      );
  if (toolCalls.length > 0) return { finishReason: "stop", usage: usageOf(), warnings: [], toolCalls };
  const script = report ?? scripts.find(([pattern]) => pattern.test(question))?.[1] ?? TOUR;
  for (const word of `${LABEL}\n\n${script}`.split(/(?<=\s)(?=\S)/)) {
    emit({ type: "text", text: word });
    await sleep(WORD_MS, undefined, { signal });
  }
  return { finishReason: "stop", usage: usageOf(), warnings: [], toolCalls: [] };
}

function lastQuestion(prompt: Prompt): string {
  const message = prompt.findLast((candidate) => candidate.role === "user");
  return message?.content.map((part) => (part.type === "text" ? part.text : "")).join("") ?? "";
}
