import { useLayoutEffect, useRef, useState } from "react";
import { useSessionState } from "@/components/kit/browser/use-session-state";
import type { Failure } from "@/lib/base/message/outcome";

/** What the user has typed, and the document's latest text when they began. */
export interface HandEdit {
  content: string;
  base: string;
}

/** Resolves once the document on the page has the new version, or with why it has not. */
export type SaveEdit = (edit: HandEdit) => Promise<Failure | undefined>;

interface HandEditing {
  /** Undefined while there is nothing to save. */
  draft: HandEdit | undefined;
  failure: Failure | undefined;
  type(content: string): void;
  /** Makes a text the edit, even if it is the one that is shown. */
  replace(content: string): void;
  discard(): void;
  /** Resolves with whether all that was typed is stored. */
  save(): Promise<boolean>;
}

/** An edit that is kept over a reload, until it is saved. `shown` is the text that the editor has without it. */
export function useHandEdit(
  key: string | undefined,
  texts: { shown: string; latest: string },
  onSave: SaveEdit,
): HandEditing {
  const [draft, setDraft] = useSessionState<HandEdit>(key);
  const [failure, setFailure] = useState<Failure>();
  // Keys and saves can follow each other faster than the page renders.
  const current = useRef(draft);
  const saving = useRef<Promise<boolean>>(Promise.resolve(true));
  const isSaving = useRef(false);
  useLayoutEffect(() => {
    current.current = draft;
  }, [draft]);

  function keep(next: HandEdit | undefined): void {
    current.current = next;
    setDraft(next);
  }

  async function saveNow(): Promise<boolean> {
    const saved = current.current;
    if (!saved) return true;
    isSaving.current = true;
    const failed = await onSave(saved);
    isSaving.current = false;
    setFailure(failed);
    if (failed) return false;
    const { content } = current.current ?? saved;
    keep(content === saved.content ? undefined : { content, base: saved.content });
    return true;
  }

  return {
    draft,
    failure: draft && failure,
    type(content) {
      const isUndone = content === texts.shown && !isSaving.current;
      keep(isUndone ? undefined : { content, base: current.current?.base ?? texts.latest });
    },
    replace: (content) => keep({ content, base: texts.latest }),
    discard: () => keep(undefined),
    save: () => (saving.current = saving.current.then(saveNow)),
  };
}
