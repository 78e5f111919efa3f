import { useEffect, useEffectEvent, useState } from "react";

interface Claim {
  label: string;
  take(files: File[]): void;
}

let claim: Claim | undefined;

/**
 * While the calling component is mounted and has a `label`, files dropped anywhere on the page go to `onFiles`. The
 * label is shown during the drag.
 */
export function useDropClaim(label: string | undefined, onFiles: Claim["take"]): void {
  const deliver = useEffectEvent(onFiles);
  useEffect(() => {
    if (!label) return;
    const own = { label, take: (files: File[]) => deliver(files) };
    claim = own;
    return () => {
      if (claim === own) claim = undefined;
    };
  }, [label]);
}

/** Handles files dropped on the page when no `useDropClaim` is active. Returns the label to show during a drag. */
export function useFileDrop(label: string, onFiles: Claim["take"]): string | undefined {
  const [shown, setShown] = useState<string>();
  const deliver = useEffectEvent(onFiles);
  useEffect(() => {
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      const wasTaken = event.defaultPrevented;
      event.preventDefault();
      const movedWithinPage = event.type === "dragleave" && event.relatedTarget !== null;
      const isOver = event.type === "dragover" || movedWithinPage;
      setShown(isOver ? (claim?.label ?? label) : undefined);
      if (event.type !== "drop" || wasTaken) return;
      if (claim) claim.take([...event.dataTransfer.files]);
      else deliver([...event.dataTransfer.files]);
    }
    const listeners = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, listeners);
    return () => listeners.abort();
  }, [label]);
  return shown;
}
