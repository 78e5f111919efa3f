import type { Activity } from "./activity";
import type { Outcome, ReplyStatus } from "./outcome";
import type { Part } from "./part";

/** An update that the page receives about a reply that it follows. */
export interface ReplyUpdate {
  runId: string;
  /** The `ReplyLog` position at which `parts` begin. */
  position: number;
  parts: Part[];
  activity?: Activity;
  ended: boolean;
  /** Set with `ended`, unless the run has been deleted. */
  ending?: { status: ReplyStatus; outcome: Outcome };
}
