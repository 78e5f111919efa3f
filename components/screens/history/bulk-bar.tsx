import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { useOrganize, type Watching } from "@/components/widgets/conversations/use-organize";
import type { Failure } from "@/lib/base/message/outcome";
import type { BulkInput } from "@/lib/conversations/organize";
import type { ChatRow, View } from "./use-chat-rows";

const actions: Record<View, BulkInput["action"][]> = {
  chats: ["pin", "move", "archive", "delete"],
  archive: ["unarchive", "move", "delete"],
  trash: ["restore", "purge"],
};

interface Props {
  view: View;
  rows: ChatRow[];
  chosen: ReadonlySet<string>;
  onChoose(ids: ReadonlySet<string>): void;
  /** Absent if `rows` are all there are. */
  readAllIds?(watching: Required<Watching>): Promise<Set<string>>;
}

/** Select all, and what can be done with the selected chats. */
export function BulkBar({ view, rows, chosen, onChoose, readAllIds }: Props): ReactNode {
  const translate = useTranslations("history");
  const { show, showToast } = useShell();
  const succeeds = useToastOnFailure();
  const failureText = useFailureText();
  const organize = useOrganize();
  const [work, setWork] = useState<{ done: number; stop(): void }>();

  async function watched<Value>(start: (watching: Required<Watching>) => Promise<Value>): Promise<Value> {
    const controller = new AbortController();
    const onProgress = (done: number): void => setWork({ done, stop: () => controller.abort() });
    onProgress(0);
    return start({ signal: controller.signal, onProgress }).finally(() => setWork(undefined));
  }

  const isAllChosen = rows.every(({ id }) => chosen.has(id));

  async function toggleAll(): Promise<void> {
    onChoose(new Set(isAllChosen ? [] : rows.map(({ id }) => id)));
    if (isAllChosen || !readAllIds) return;
    await watched(readAllIds).then(onChoose, (failure: Failure) => showToast({ text: failureText(failure) }));
  }

  async function apply(input: Omit<BulkInput, "ids">): Promise<void> {
    await watched((watching) => organize({ ...input, ids: [...chosen] }, watching));
    onChoose(new Set());
    rescueFocus(".toast .button");
  }

  function press(action: BulkInput["action"]): void {
    const onFolder = (folderId: string | null): void => void apply({ action, folderId });
    if (action === "move")
      void show(import("@/components/widgets/conversations/move-dialog"), { ids: [...chosen], onChoose: onFolder });
    else if (action !== "purge" || confirm(translate("confirmPurge", { count: chosen.size }))) void apply({ action });
  }

  async function emptyTrash(): Promise<void> {
    if (!confirm(translate("confirmEmpty"))) return;
    if (await succeeds(callApi("DELETE /v1/trash"))) refresh("/v1/conversations");
  }

  const areAllPinned = rows.every(({ id, pinned }) => pinned || !chosen.has(id));
  const offered = chosen.size > 0 && !work ? actions[view] : [];
  const label = chosen.size > 0 ? translate("chosen", { count: chosen.size }) : translate("chooseAll");
  return (
    <div className="bulk">
      <label>
        <input
          ref={(box) => void (box && (box.indeterminate = chosen.size > 0 && !isAllChosen))}
          type="checkbox"
          aria-label={translate("chooseAll")}
          checked={isAllChosen}
          onChange={() => work ?? toggleAll()}
        />
        <span role="status">{work ? translate("working", { count: work.done }) : label}</span>
      </label>
      {work && (
        <button className="button" onClick={work.stop}>
          {translate("stop")}
        </button>
      )}
      {offered
        .map((action) => (action === "pin" && areAllPinned ? "unpin" : action))
        .map((action) => (
          <button
            key={action}
            className={`button${action === "delete" || action === "purge" ? " danger" : ""}`}
            onClick={() => press(action)}
          >
            {translate(`actions.${action}`)}
          </button>
        ))}
      {view === "trash" && chosen.size === 0 && (
        <button className="button danger" onClick={emptyTrash}>
          {translate("emptyTrash")}
        </button>
      )}
    </div>
  );
}
