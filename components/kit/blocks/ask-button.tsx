import { Sparkles } from "lucide-react";
import { type ReactNode, use, useState } from "react";
import { BlockHostContext } from "@/components/kit/state/block-host";

/** Sends a prepared message to the model, once. Where there is no chat, there is no button. */
export function AskButton({ label, message }: { label: string; message: string }): ReactNode {
  const host = use(BlockHostContext);
  const [sent, setSent] = useState<string>();
  if (!host) return null;
  async function ask(): Promise<void> {
    if (sent === message) return;
    setSent(message);
    if (!(await host?.ask(message))) setSent(undefined);
  }
  return (
    <button type="button" className="button" aria-disabled={sent === message} onClick={ask}>
      <Sparkles />
      {label}
    </button>
  );
}
