import { useEffect, useEffectEvent, useState } from "react";

interface Claim {
  label: string;
  take(files: File[]): void;
}

let claim: Claim | undefined;

/** While this component is shown, dropped files go to it. `label` says so to whoever is dragging some. */
export function useDropClaim(label: string | undefined, onFiles: Claim["take"]): void {
  const deliver = useEffectEvent(onFiles);
  useEffect(() => {
    if (!label) return;
    const own = (claim = { label, take: (files: File[]) => deliver(files) });
    return () => void (claim === own && (claim = undefined));
  }, [label]);
}

/** Takes files that are dropped anywhere on the page and claimed by nothing. Returns what to say while some are over it. */
export function useFileDrop(label: string, onFiles: Claim["take"]): string | undefined {
  const [shown, setShown] = useState<string>();
  const deliver = useEffectEvent(onFiles);
  useEffect(() => {
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      const isOver = event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null);
      setShown(isOver ? (claim?.label ?? label) : undefined);
      if (event.type !== "drop") return;
      if (claim) claim.take([...event.dataTransfer.files]);
      else deliver([...event.dataTransfer.files]);
    }
    const listeners = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, listeners);
    return () => listeners.abort();
  }, [label]);
  return shown;
}
