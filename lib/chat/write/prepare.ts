import type { Message } from "@/lib/base/message/message";
import type { Finding } from "@/lib/base/message/outcome";
import type { AttachmentPart } from "@/lib/base/message/part";
import { visibleText } from "@/lib/base/message/parts";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import { mediaKindOf } from "@/lib/content/files/file-kinds";
import { requireFile } from "@/lib/content/files/files";
import { withRecognizedText } from "@/lib/content/files/recognition";
import type { Draft } from "@/lib/models/prompts/draft";
import { fitRequest, freeTokens, type Limits } from "@/lib/models/prompts/fit-request";
import { examplesOf, sentParts } from "@/lib/models/prompts/sent-messages";
import type { Documents } from "@/lib/steering/advisors/advisor";
import { Chain } from "@/lib/steering/advisors/chain";
import { imageToolNames } from "@/lib/steering/tools/built-in/make-image";
import { checkFiles } from "./check-files";
import type { History } from "./history";
import { requireSendable, whyNotSent } from "./media";

interface StepContext {
  step: number;
  signal: AbortSignal;
  shared: Record<string, unknown>;
  findings?: Finding[];
  documents?: Documents;
  answersInJson?: boolean;
  /** Default: the model's whole window. */
  limits?: Limits;
}

export function draftOf({ config }: ResolvedReply, messages: Message[]): Draft {
  return {
    system: config.system.map(({ text }) => text),
    messages,
    options: config.options.values,
    tools: config.tools,
  };
}

export function openChain(
  resolved: ResolvedReply,
  history: History,
  { findings, limits, ...stepContext }: StepContext,
): Chain {
  const { config, model, caller, temporary = false } = resolved;
  return new Chain(
    config.chain,
    {
      ...stepContext,
      user: config.user,
      model: model.id,
      conversationId: history.conversationId,
      metadata: caller?.metadata ?? {},
      temporary,
      preferences: config.preferences,
      summary: history.summary?.text,
      room: (draft) => freeTokens(draft, limits ?? { model }),
    },
    findings,
  );
}

/** Whether a stored file that the model cannot take is of use all the same: for its words, or for the tool to edit. */
async function hasOtherUse({ config }: ResolvedReply, { fileId, mediaType }: AttachmentPart): Promise<boolean> {
  if (!fileId) return false;
  if (mediaKindOf(mediaType) !== "image") return config.transcribes === true;
  if (config.tools.some(({ name }) => imageToolNames.includes(name))) return true;
  return (await withRecognizedText(await requireFile(config.user, fileId))).passages > 0;
}

/**
 * Called before anything is stored. Throws if a guard forbids the new messages, the model cannot take their media, or
 * no trimming could make them fit.
 */
export async function checkNewMessages(
  resolved: ResolvedReply,
  messages: Message[],
  conversationId?: string,
): Promise<void> {
  const history = { messages, unread: 0, conversationId };
  const texts = [
    ...resolved.config.system.flatMap(({ source, text }) => (source === "request" ? [text] : [])),
    ...messages
      .flatMap((message) => [...examplesOf(message), message])
      .map(({ parts }) => visibleText(sentParts(parts))),
  ];
  for (const part of messages.flatMap(({ parts }) => parts))
    if (part.type === "attachment" && (part.fileId ?? part.data) && whyNotSent(resolved.model, part))
      if (!(await hasOtherUse(resolved, part))) requireSendable(resolved.model, part);
  const stepContext = { step: 1, signal: new AbortController().signal, shared: {} };
  const chain = openChain(resolved, history, stepContext);
  await chain.check(texts.filter(Boolean));
  await checkFiles(
    chain,
    resolved.config.user,
    messages.flatMap(({ parts }) => parts),
  );
  fitRequest(draftOf(resolved, messages), { model: resolved.model, window: { messages: 1 } });
}

export function requireWholeFits(resolved: ResolvedReply, messages: Message[]): void {
  // Marking every message as a cue makes them a single turn, which `fitRequest` cannot trim.
  const turn = messages.map((message) => ({ ...message, cue: true }));
  fitRequest(draftOf(resolved, turn), { model: resolved.model });
}
