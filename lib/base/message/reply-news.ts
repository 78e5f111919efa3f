import type { Activity } from "./activity";
import type { Outcome, ReplyStatus } from "./outcome";
import type { Part } from "./part";

/** What the page hears of a reply that it follows. A run that has been deleted ends with no `ending`. */
export interface ReplyNews {
  runId: string;
  position: number;
  parts: Part[];
  activity?: Activity;
  ended: boolean;
  ending?: { status: ReplyStatus; outcome: Outcome };
}
