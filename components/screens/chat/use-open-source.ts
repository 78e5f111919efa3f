import { useShell } from "@/components/kit/state/shell-context";
import type { Source } from "@/lib/base/message/parts";

export function useOpenSource(): (source: Source | undefined) => void {
  const { show } = useShell();
  return (source) =>
    source &&
    void show(import("@/components/widgets/files/file-dialog"), {
      file: { id: source.fileId, name: source.name },
      source,
    });
}
