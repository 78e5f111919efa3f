import { callApi } from "@/components/kit/api/call-api";
import { readEvents } from "@/components/kit/api/read-events";
import { browserLocale } from "@/components/kit/browser/browser-locale";
import type { Inspected } from "@/components/widgets/inspector/inspector";
import { createId } from "@/lib/base/create-id";
import { viewOf } from "@/lib/base/message/message-view";
import type { Failure, Outcome } from "@/lib/base/message/outcome";
import type { Example, Part, TextPart } from "@/lib/base/message/part";
import { usageOf } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { localMessage, type ShownMessage } from "./message-actions";

type RunEvent =
  | { type: "status"; runId: string }
  | { type: "chunk" | "reasoning"; content: string }
  | { type: "file"; name: string; mediaType: string; data: string }
  | Exclude<Part, TextPart>;

/** Converts a message to the API's request format, in which a reply with tool calls is several messages. */
function toMessages({ role, parts }: ShownMessage): object[] {
  return viewOf(parts).steps.flatMap(({ text: content, runs }): object | object[] => {
    const answered = runs.flatMap(({ id, name, arguments: values, outcome }) =>
      outcome ? { call: { id, name, arguments: values }, outcome } : [],
    );
    if (answered.length === 0) return { role, content };
    const toolResults = answered.map(({ outcome: { id, result = null, error } }) =>
      error === undefined ? { id, result } : { id, error },
    );
    return [
      { role, content, toolCalls: answered.map(({ call }) => call) },
      { role: "tool", toolResults },
    ];
  });
}

const PAINT_MS = 30;

/** What a temporary chat shows. */
export interface TemporaryState {
  messages: ShownMessage[];
  /** Why the last message was not accepted. A reply that fails later carries its error in its outcome. */
  failure?: Failure;
}

/** A chat that only this page holds. Each turn sends all of it, in a call that the server does not store. */
export class TemporaryTurns {
  private state: TemporaryState = { messages: [] };
  private runId: string | undefined;

  constructor(private readonly onChange: (state: TemporaryState) => void) {}

  private set(fields: Partial<TemporaryState>): void {
    this.state = { ...this.state, ...fields };
    this.onChange(this.state);
  }

  /** Resolves with whether the server took the message. The reply goes on afterwards. */
  send(text: string, model: string | undefined, examples: Example[] = []): Promise<boolean> {
    const before = this.state.messages;
    const asked = [...before, localMessage(createId(), "user", text)];
    const reply: ShownMessage = {
      ...localMessage(createId(), "assistant", ""),
      status: "streaming",
      model: model ?? null,
    };
    const log = new ReplyLog();
    const startedAt = performance.now();
    const showReply = (fields: Partial<ShownMessage> = {}): void =>
      this.set({ messages: [...asked, { ...reply, parts: log.since(0), ...fields }], failure: undefined });
    let paintTimer: ReturnType<typeof setTimeout> | undefined;
    this.set({ messages: asked });

    return new Promise((resolve) => {
      const onEvent = (event: RunEvent): void => {
        if (event.type === "status") {
          this.runId = event.runId;
          resolve(Boolean(event.runId));
        } else if ("content" in event) {
          log.append({ type: event.type === "chunk" ? "text" : "reasoning", text: event.content });
        } else {
          log.append(event.type === "file" ? { ...event, type: "attachment" } : event);
        }
        paintTimer ??= setTimeout(() => {
          paintTimer = undefined;
          showReply();
        }, PAINT_MS);
      };
      const body = JSON.stringify({
        browser: browserLocale(),
        model,
        messages: [
          ...before.flatMap(toMessages),
          ...examples.flatMap(({ user, assistant }) => [
            { role: "user", content: user },
            { role: "assistant", content: assistant },
          ]),
          { role: "user", content: text },
        ],
      });
      void readEvents<RunEvent, Outcome & Inspected>({
        path: "/page/temporary",
        body,
        signal: new AbortController().signal,
        onEvent,
        onPing({ activity = reply.activity }) {
          reply.activity = activity;
          showReply();
        },
      }).then(({ value, failure }) => {
        clearTimeout(paintTimer);
        const outcome = {
          finishReason: null,
          usage: usageOf(),
          warnings: [],
          ...value,
          error: failure ?? null,
          firstTokenMs: null,
          durationMs: performance.now() - startedAt,
        };
        const endStatus = value?.finishReason === "cancelled" ? "stopped" : "complete";
        if (this.runId) showReply({ outcome, record: value, status: failure ? "failed" : endStatus });
        else this.set({ messages: before, failure });
        this.runId = undefined;
        resolve(false);
      });
    });
  }

  readonly stop = (): void => {
    if (this.runId) void callApi("DELETE /v1/runs/{id}", { params: { id: this.runId } });
  };
}
