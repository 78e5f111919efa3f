import type { Failure, Usage, Warning } from "@/lib/base/message/outcome";
import type { ModelOptions } from "./steering";

/** The JSON that extractions store. Released shapes only ever gain optional fields. Every `path` is a JSON Pointer. */

export type Layer = "native" | "tool" | "prompt";

/** One way in which a value breaks its schema. */
export interface Violation {
  path: string;
  keyword: string;
  message: string;
}

export interface Repair {
  path: string;
  kind: "renamed" | "respelled" | "converted" | "decoded" | "unwrapped" | "removed";
  from: unknown;
  to?: unknown;
  part?: number;
}

/** An item that was left out of a list. `index` is its place in the model's list. */
export interface Rejection {
  index: number;
  reason: string;
  item: unknown;
  part?: number;
}

/** A field for which the parts of a long text gave different values. */
export interface Conflict {
  path: string;
  values: { part: number; value: unknown }[];
}

/** One call to the model. Attempts count from 1 within each part of the text and section of the schema. */
export interface Attempt {
  attempt: number;
  part?: number;
  section?: number;
  layer: Layer;
  reply: string;
  errors: Violation[];
}

export interface ExtractionResult {
  /** Absent if it failed. */
  data?: unknown;
  error?: Failure;
  calls: Attempt[];
  repairs: Repair[];
  rejected: Rejection[];
  conflicts: Conflict[];
  usage: Usage;
  warnings: Warning[];
  runId: string | null;
}

/** What was asked for. The schema is a copy, so that a later edit in the library changes nothing. */
export interface ExtractionSpec {
  schema: Record<string, unknown>;
  maxAttempts: number;
  instructions?: string;
  options?: ModelOptions;
}

export interface ExtractionLabel {
  title: string;
  schemaName: string;
  /** The columns of a batch's file. */
  columns?: string[];
}

export interface RowInput {
  text: string;
  cells?: string[];
  /** An image, audio or video to read in place of a text. */
  mediaId?: string;
}

export interface Tally {
  /** How many succeeded at the first attempt, the second, and so on. */
  succeededAt: number[];
  failed: number;
  errors: [error: string, count: number][];
}
