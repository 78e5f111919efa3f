import { useLayoutEffect, useRef, useState } from "react";
import type { BlockHost, DocumentTarget } from "@/components/kit/state/block-host";
import type { DocumentHandle } from "@/components/widgets/documents/document-view";
import type { PaneProps } from "@/components/widgets/documents/pane";
import type { Example } from "@/lib/base/message/part";
import type { StoredFile } from "@/lib/content/files/files";

type Send = (text: string, examples?: Example[], files?: StoredFile[]) => Promise<boolean>;

/**
 * The state of a chat's document pane. Returns the pane's props while it is open, what the chat's blocks may do, and
 * `send` as the chat must use it: an edit by hand is saved first, so that the model sees it.
 */
export function usePane(send: Send): [PaneProps | undefined, BlockHost, Send] {
  const [target, setTarget] = useState<DocumentTarget>();
  const handle = useRef<DocumentHandle>(null);
  const save = async (): Promise<boolean> => (await handle.current?.save()) ?? true;
  const saveAndSend: Send = async (...message) => (await save()) && send(...message);
  const latest = useRef<BlockHost["ask"]>(null);
  useLayoutEffect(() => {
    latest.current = saveAndSend;
  });
  const [host] = useState((): BlockHost => ({
    open: async (next) => (await save()) && setTarget(next),
    ask: async (text) => (await latest.current?.(text)) ?? false,
  }));
  return [target && { target, handle, onClose: () => setTarget(undefined) }, host, saveAndSend];
}
