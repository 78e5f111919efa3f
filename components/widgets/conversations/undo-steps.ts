import type { BulkInput, Placement } from "@/lib/conversations/organize";

/** The actions that put conversations back where they were `before` an action. None for deleting for good. */
export function undoSteps(action: BulkInput["action"], before: Placement[]): BulkInput[] {
  const idsOf = (placements: Placement[]): string[] => placements.map(({ id }) => id);
  const pinned = idsOf(before.filter(({ pinned }) => pinned));
  const archived = idsOf(before.filter(({ archived }) => archived));
  const plain = idsOf(before.filter(({ pinned, archived }) => !pinned && !archived));
  const byFolder = [...Map.groupBy(before, ({ folderId }) => folderId)];
  const steps: Record<BulkInput["action"], BulkInput[]> = {
    pin: [
      { action: "unpin", ids: plain },
      { action: "archive", ids: archived },
    ],
    unpin: [{ action: "pin", ids: pinned }],
    archive: [
      { action: "unarchive", ids: plain },
      { action: "pin", ids: pinned },
    ],
    unarchive: [{ action: "archive", ids: archived }],
    move: byFolder.map(([folderId, placements]) => ({ action: "move", folderId, ids: idsOf(placements) })),
    delete: [{ action: "restore", ids: idsOf(before) }],
    restore: [{ action: "delete", ids: idsOf(before) }],
    purge: [],
  };
  return steps[action].filter(({ ids }) => ids.length > 0);
}
