import { useTranslations } from "next-intl";
import { organize } from "@/app/actions/history";
import { callAction } from "@/components/kit/api/call-action";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useShell } from "@/components/kit/state/shell-context";
import type { Failure } from "@/lib/base/message/outcome";
import type { BulkInput, Placement } from "@/lib/conversations/organize";
import { undoSteps } from "./undo-steps";

// Well below what one request may hold, so that a long job shows progress and other writers get their turn.
const AT_ONCE = 200;

export interface Watching {
  onProgress?(done: number): void;
  /** Stops after the batch under way. */
  signal?: AbortSignal;
}

async function inBatches(input: BulkInput, { onProgress, signal }: Watching = {}): Promise<[Placement[], Failure?]> {
  const before: Placement[] = [];
  for (let start = 0; start < input.ids.length && !signal?.aborted; start += AT_ONCE) {
    const { value, failure } = await callAction(organize, { ...input, ids: input.ids.slice(start, start + AT_ONCE) });
    if (failure) return [before, failure];
    before.push(...value);
    onProgress?.(before.length);
  }
  return [before];
}

/** Returns a function that acts on any number of chats, and then offers to undo it. It resolves with whether all worked. */
export function useOrganize(): (input: BulkInput, watching?: Watching) => Promise<boolean> {
  const translate = useTranslations("history");
  const failureText = useFailureText();
  const { showToast } = useShell();

  async function undo(steps: BulkInput[]): Promise<void> {
    for (const step of steps) {
      const [, failure] = await inBatches(step);
      if (failure) showToast({ text: failureText(failure) });
    }
    refresh("/v1/conversations", "/v1/search");
  }

  /** What a move changes for the chats' next replies. */
  async function effectsOf({ action, folderId }: BulkInput, before: Placement[]): Promise<string[]> {
    const moved = before.filter((each) => each.folderId !== folderId);
    if (action !== "move" || moved.length === 0) return [];
    const { value } = await callApi("GET /v1/folders", { query: { brief: true } });
    const projects = value?.items.filter(({ isProject }) => isProject) ?? [];
    const left = projects.filter(({ id }) => moved.some((each) => each.folderId === id));
    const joined = projects.filter(({ id }) => id === folderId);
    const count = moved.length;
    return [
      ...(left.length > 0
        ? [translate("leftProject", { count, name: left[0]?.name ?? "", projects: left.length })]
        : []),
      ...joined.map(({ name }) => translate("joinedProject", { count, name })),
    ];
  }

  return async (input, watching) => {
    const [before, failure] = await inBatches(input, watching);
    refresh("/v1/conversations", "/v1/search");
    const steps = undoSteps(input.action, before);
    const done = before.length > 0 && translate(`done.${input.action}`, { count: before.length });
    showToast({
      text: [done, ...(await effectsOf(input, before)), failure && failureText(failure)].filter(Boolean).join(" "),
      action: steps.length > 0 ? { label: translate("undo"), run: () => undo(steps) } : undefined,
    });
    return !failure;
  };
}
