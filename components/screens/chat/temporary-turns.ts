import { callApi } from "@/components/kit/api/call-api";
import { readEvents } from "@/components/kit/api/read-events";
import { browserLocale } from "@/components/kit/browser/browser-locale";
import type { Inspected } from "@/components/widgets/inspector/inspector";
import { createId } from "@/lib/base/create-id";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { Failure, Outcome } from "@/lib/base/message/outcome";
import type { DocumentPart, Example, Part, TextPart } from "@/lib/base/message/part";
import { usageOf, withNewText } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { localMessage, type ShownMessage } from "./message-actions";
import { MessageTree } from "./message-tree";
import { temporaryHistory } from "./temporary-history";

type RunEvent =
  | { type: "status"; runId: string }
  | { type: "chunk"; content: string }
  | { type: "reasoning"; content: string }
  | Exclude<Part, TextPart>;

const PAINT_MS = 30;

/** What a temporary chat shows. */
export interface TemporaryState {
  messages: ShownMessage[];
  /** Why the last message was not accepted. A reply that fails later carries its error in its outcome. */
  failure?: Failure;
}

/** What steers a reply. */
export interface TurnSetting {
  model: string | undefined;
  settings: ConversationSettings;
}

/** A chat that only this page holds. Each turn sends all of it, in a call that the server does not store. */
export class TemporaryTurns {
  private readonly tree = new MessageTree();
  /** A template's examples, by the id of the message that they go before. */
  private readonly examples = new Map<string, Example[]>();
  private runId: string | undefined;

  constructor(private readonly onChange: (state: TemporaryState) => void) {}

  private show(failure?: Failure): void {
    this.onChange({ messages: this.tree.branch(), failure });
  }

  /** Like `edit` and `retry`, resolves with whether the server took the turn. The reply goes on afterwards. */
  send(text: string, setting: TurnSetting, examples: Example[]): Promise<boolean> {
    return this.ask(this.tree.branch().at(-1)?.id ?? null, text, setting, examples);
  }

  edit(messageId: string, text: string, setting: TurnSetting): Promise<boolean> {
    return this.ask(this.tree.get(messageId)?.parentId ?? null, text, setting, this.examples.get(messageId) ?? []);
  }

  async retry(messageId: string, setting: TurnSetting): Promise<boolean> {
    const failure = await this.answer(this.tree.get(messageId)?.parentId ?? "", setting);
    this.show(failure);
    return !failure;
  }

  rewrite(messageId: string, text: string): void {
    const { parentId = null, model = null, parts = [] } = this.tree.get(messageId) ?? {};
    const version = localMessage(createId(), "assistant", text);
    this.tree.add({ ...version, parentId, model, edited: true, parts: withNewText(parts, text) });
    this.show();
  }

  /** Adds an edit by hand to the last message. False while that is being written. */
  addEdit(part: DocumentPart): boolean {
    const last = this.tree.branch().at(-1);
    if (last?.role !== "assistant" || last.status === "streaming") return false;
    this.tree.change(last.id, { parts: [...last.parts, part] });
    this.show();
    return true;
  }

  select(messageId: string): void {
    this.tree.select(messageId);
    this.show();
  }

  readonly stop = (): void => {
    if (this.runId) void callApi("DELETE /v1/runs/{id}", { params: { id: this.runId } });
  };

  private async ask(
    parentId: string | null,
    text: string,
    setting: TurnSetting,
    examples: Example[],
  ): Promise<boolean> {
    const shownBefore = this.tree.childOf(parentId)?.id;
    const question = { ...localMessage(createId(), "user", text), parentId };
    this.examples.set(question.id, examples);
    this.tree.add(question);
    this.show();
    const failure = await this.answer(question.id, setting);
    if (failure) this.tree.remove(question, shownBefore);
    this.show(failure);
    return !failure;
  }

  private requestFor(questionId: string, setting: TurnSetting): string {
    const branch = this.tree.branch();
    const at = branch.findIndex(({ id }) => id === questionId);
    const history = temporaryHistory(branch.slice(0, at + 1), this.examples.get(questionId) ?? []);
    return JSON.stringify({ ...setting, browser: browserLocale(), ...history });
  }

  /** Starts a reply to a message of the current branch. Resolves once it has begun, or with why it could not. */
  private answer(questionId: string, setting: TurnSetting): Promise<Failure | undefined> {
    const id = createId();
    const log = new ReplyLog();
    const startedAt = performance.now();
    let paintTimer: ReturnType<typeof setTimeout> | undefined;
    const showReply = (fields: Partial<ShownMessage> = {}): void => {
      this.tree.change(id, { parts: log.since(0), ...fields });
      this.show();
    };

    return new Promise((resolve) => {
      const onEvent = (event: RunEvent): void => {
        if (event.type === "status") {
          this.runId = event.runId;
          const reply = { ...localMessage(id, "assistant", ""), parentId: questionId, model: setting.model ?? null };
          if (!this.tree.get(id)) this.tree.add({ ...reply, status: "streaming" });
          resolve(undefined);
        } else if (event.type === "chunk" || event.type === "reasoning") {
          log.append({ type: event.type === "chunk" ? "text" : "reasoning", text: event.content });
        } else {
          log.append(event);
        }
        paintTimer ??= setTimeout(() => {
          paintTimer = undefined;
          showReply();
        }, PAINT_MS);
      };
      void readEvents<RunEvent, Outcome & Inspected>({
        path: "/page/temporary",
        body: this.requestFor(questionId, setting),
        signal: new AbortController().signal,
        onEvent,
        onPing: ({ activity }) => activity && showReply({ activity }),
      }).then(({ value, failure }) => {
        clearTimeout(paintTimer);
        this.runId = undefined;
        if (!this.tree.get(id)) return resolve(failure);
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
        showReply({ outcome, record: value, status: failure ? "failed" : endStatus });
      });
    });
  }
}
