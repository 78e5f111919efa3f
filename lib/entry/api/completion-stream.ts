import { fromFailure } from "@/lib/base/errors/parlor-error";
import { isTextual, streamedText } from "@/lib/base/message/parts";
import {
  completionOf,
  type CompletionOptions,
  type Heading,
  openAiError,
} from "@/lib/entry/openai-api/write-completion";
import type { RunFeed } from "@/lib/runs/run";
import { eventStream } from "./event-stream";

const HEADERS_BY_MS = 15_000;

const line = (data: object): string => `data: ${JSON.stringify(data)}\n\n`;

/**
 * Resolves when the run has its first text or has ended, when `signal` aborts, or after HEADERS_BY_MS. The response
 * headers wait for this, because OpenAI's clients expect an early failure as an HTTP status.
 */
export function awaitStart(feed: RunFeed, signal: AbortSignal): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const check = (): void => {
    if (feed.ending || feed.log.since(0).some(isTextual)) resolve();
  };
  const unsubscribe = feed.subscribe(check);
  const timer = setTimeout(resolve, HEADERS_BY_MS);
  signal.addEventListener("abort", () => resolve());
  check();
  return promise.finally(() => {
    unsubscribe();
    clearTimeout(timer);
  });
}

/**
 * Streams a run as `chat.completion.chunk` events. Tool calls are sent at the end, and only those left for the caller
 * to run.
 */
export function completionStream(
  feed: RunFeed,
  heading: Heading,
  { withUsage, withReasoning, oneCall }: CompletionOptions & { withUsage: boolean },
  signal: AbortSignal,
): Response {
  const head = { ...heading, object: "chat.completion.chunk", ...(withUsage && { usage: null }) };
  const chunk = (delta: object, reason: string | null = null, rest?: object): string =>
    line({ ...head, choices: [{ index: 0, delta, logprobs: null, finish_reason: reason }], ...rest });

  function lastLines(): string {
    const failure = feed.ending?.outcome.error;
    if (failure) return line(openAiError(fromFailure(failure)));
    const { choices, usage = null, parlor } = completionOf(feed, heading, { withReasoning: false, oneCall });
    const calls =
      choices[0]?.message.tool_calls?.map((call, index) => chunk({ tool_calls: [{ index, ...call }] })) ?? [];
    const usageChunk = withUsage ? line({ ...head, choices: [], usage }) : "";
    return `${calls.join("")}${chunk({}, choices[0]?.finish_reason, { parlor })}${usageChunk}data: [DONE]\n\n`;
  }

  return eventStream(
    signal,
    (writer) => {
      let position = 0;
      function resume(): void {
        if (!writer.ready) return;
        let lines = "";
        for (const part of feed.log.since(position)) {
          const content = streamedText(part);
          if (content) lines += chunk({ content });
          else if (part.type === "reasoning" && withReasoning) lines += chunk({ reasoning_content: part.text });
        }
        position = feed.log.length;
        writer.write(feed.ending ? lines + lastLines() : lines);
        if (feed.ending) writer.close();
      }
      writer.write(chunk({ role: "assistant", content: "" }));
      const stop = feed.subscribe(resume);
      resume();
      return { resume, stop };
    },
    () => ": ping\n\n",
  );
}
