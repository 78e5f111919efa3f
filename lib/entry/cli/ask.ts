import { buffer } from "node:stream/consumers";
import { isatty } from "node:tty";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import { streamedText } from "@/lib/base/message/parts";
import { log } from "@/lib/base/process/log";
import { decodeText } from "@/lib/base/text/decode-text";
import { formatCount } from "@/lib/base/text/format-count";
import { startGeneration } from "@/lib/chat/generate";
import { generateInput } from "@/lib/chat/generate-input";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { startRuns } from "@/lib/entry/boot/start-runs";
import type { RunFeed } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import { actorFor } from "./actor-for";
import { type Invocation, report } from "./command";

const IDLE_HINT_MS = 3000;

async function* upToLimit(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  const hint = setTimeout(
    () => report("Waiting for standard input. With none to give, add </dev/null."),
    IDLE_HINT_MS,
  ).unref();
  for await (const chunk of chunks) {
    clearTimeout(hint);
    size += chunk.length;
    // A character takes at most 4 bytes.
    if (size > 4 * MAX_MESSAGE_LENGTH)
      throw new ParlorError("REQUEST_TOO_LARGE", `The input is over ${formatCount(MAX_MESSAGE_LENGTH)} characters.`);
    yield chunk;
  }
  clearTimeout(hint);
}

/** Prints the reply's text as it streams. Returns a function that tells whether the output ends with a newline. */
function printAsItComes(feed: RunFeed): () => boolean {
  let position = 0;
  let last = "\n";
  function print(): void {
    const text = feed.log.since(position).map(streamedText).join("");
    if (text) {
      last = text;
      process.stdout.write(text);
    }
    position = feed.log.length;
  }
  feed.subscribe(print);
  print();
  return () => last.endsWith("\n");
}

/** Prints one reply, and nothing else, to standard output. The run happens in this process, so no server is needed. */
export async function ask({ operand, user, flags }: Invocation): Promise<void> {
  const piped = isatty(0) ? "" : (await decodeText(await buffer(upToLimit(process.stdin)))).text;
  const prompt = [operand, piped.trimEnd()].filter((text) => text.trim()).join("\n\n");
  if (!prompt)
    throw new ParlorError("MISSING_REQUIRED_FIELD", 'Give a prompt, as in parlor ask "Why?", or pipe a text in.');
  const input = parseInput(generateInput, { prompt, ...flags });
  const actor = await actorFor(user);
  // Silence the log unless debugging. Otherwise a failure would appear twice: as a log line and as the error.
  log().level = log().isLevelEnabled("debug") ? "debug" : "silent";
  const stopRuns = await startRuns();
  const cancellation = new AbortController();
  process.stdout.on("error", () => cancellation.abort("closed"));
  process.once("SIGINT", () => cancellation.abort()).once("SIGTERM", () => cancellation.abort());
  try {
    const { runId } = await startGeneration(actor, input, { requestId: "parlor ask" });
    const feed = await openRun(actor, runId);
    const isLineEnded = printAsItComes(feed);
    const ending = await awaitEnding(feed, cancellation.signal);
    if (!ending) await stopRun(actor, runId);
    if (cancellation.signal.reason === "closed") return;
    if (!isLineEnded()) process.stdout.write("\n");
    if (!ending) throw new ParlorError("GENERATION_FAILED", "Stopped.");
    const { error, warnings, finishReason } = ending.outcome;
    for (const { message } of warnings) report(message);
    if (finishReason === "length") report("The reply reached its limit of tokens, and is cut off.");
    if (error) throw fromFailure(error);
  } finally {
    await stopRuns(0);
  }
}
