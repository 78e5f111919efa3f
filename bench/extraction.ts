import { buildSync } from "esbuild";
import { jsonrepair } from "jsonrepair";
import { judge, median, rounded } from "./report.ts";

const BUNDLE = "node_modules/.cache/bench-extraction.cjs";
const ROUNDS = 1000;

/** A reply in prose and a fence, with a slip of syntax, a name and a number to mend in each item, and a rule to check. */
function replyOf(length: number): string {
  const items: string[] = [];
  while (items.join("").length < length - 150)
    items.push(`    {"amount": "10.5", 'dueDate': "2026-03-${10 + (items.length % 18)}",},\n`);
  return `Here it is:\n\`\`\`json\n{\n  "parties": [{"name": "North Ltd"}],\n  "total": ${items.length * 10.5},\n  "installments": [\n${items.join("")}  ]\n}\n\`\`\`\nI hope this helps.`;
}

function time(work: () => unknown): number {
  const times = Array.from({ length: 2 * ROUNDS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return median(times.slice(ROUNDS));
}

export async function benchExtraction(): Promise<void> {
  const contents = [
    "models/structured-output/read-reply",
    "models/structured-output/target",
    "content/library/schema-presets",
  ]
    .map((name) => `export * from "./lib/${name}";`)
    .join("");
  buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, platform: "node", outfile: BUNDLE });
  const { readReply, targetOf, presets } = (await import(`../${BUNDLE}`)).default;
  const target = targetOf(presets.find(({ name }: { name: string }) => name === "contract").schema);
  const [short = 0, long = 0] = [2000, 20_000].map((length) => {
    const text = replyOf(length);
    const read = (): { repairs?: unknown[] } => readReply(target, { text, finishReason: "stop" });
    const repairs = read().repairs?.length;
    if (!repairs) throw new Error(`The reply was not mended: ${JSON.stringify(read())}`);
    const json = text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1);
    const ours = time(read);
    const baseline = time(() => JSON.parse(jsonrepair(json)));
    console.log(
      `       ${text.length} characters, ${repairs} repairs: ${rounded(ours)} ms; jsonrepair, which mends only the syntax: ${rounded(baseline)} ms`,
    );
    return ours;
  });
  judge("mending and validating a 2 kB reply, ms", short, 1, "");
  judge("a reply ten times as long, as a ratio", long / short, 15, "");
}
