import type { Failure, Usage, Warning } from "@/lib/base/message/outcome";
import type { ModelOptions } from "./steering";

/** The JSON that extractions store. Released shapes only ever gain optional fields. Every `path` is a JSON Pointer. */

/**
 * How a model is made to follow a schema: the provider's structured output, a forced tool call, or the prompt alone.
 */
export type Layer = "native" | "tool" | "prompt";

/** One way in which a value breaks its schema. */
export interface Violation {
  path: string;
  /** The JSON Schema keyword that failed, or one of Parlor's own, such as `syntax` or `timeout`. */
  keyword: string;
  message: string;
}

/** One change that Parlor made to a model's answer so that it fits the schema. */
export interface Repair {
  path: string;
  kind: "renamed" | "respelled" | "converted" | "decoded" | "unwrapped" | "removed";
  /** The old value or name. For `decoded` and `unwrapped`, a description of the wrapper or its key. */
  from: unknown;
  /** The new value or name. Absent for `decoded`, `unwrapped` and `removed`. */
  to?: unknown;
  /** The part of the text, from 1. Absent if the text was not split. */
  part?: number;
}

/** An invalid item that was dropped from a list. `index` is its index in the model's list. */
export interface Rejection {
  index: number;
  reason: string;
  item: unknown;
  /** The part of the text, from 1. Absent if the text was not split. */
  part?: number;
}

/** A field for which the parts of a long text gave different values. */
export interface Conflict {
  path: string;
  values: { part: number; value: unknown }[];
}

/** Where one text, number or date of the data stands in the source. */
export interface Evidence {
  path: string;
  found: boolean;
  /** With `end`, in UTF-16 units of the text. */
  start?: number;
  end?: number;
  page?: number;
  /** False for a value that was not found and need not be: a choice from a list, or a field that the schema exempts. */
  expected?: boolean;
  /** The user has set or confirmed the value. */
  corrected?: boolean;
}

/** Where each page begins in a file's text. */
export type PageStarts = [start: number, page: number][];

/** One call to the model. Attempts count from 1 within each part of the text and section of the schema. */
export interface Attempt {
  attempt: number;
  /** From 1. Absent if the text was not split. */
  part?: number;
  /** From 1. Absent if the schema was not split. */
  section?: number;
  layer: Layer;
  /** The model's raw reply, truncated if it is very long. */
  reply: string;
  /** Empty if the reply was accepted. */
  errors: Violation[];
}

/** The outcome of extracting from one text. */
export interface ExtractionResult {
  /** Absent if the extraction failed. */
  data?: unknown;
  error?: Failure;
  /** Every model call, in order, failed attempts included. */
  calls: Attempt[];
  repairs: Repair[];
  rejected: Rejection[];
  conflicts: Conflict[];
  /** Absent if the extraction failed, or was made by release 0.1.0. */
  evidence?: Evidence[];
  /** The text that `evidence` points into, where that was recognized in a picture or a scan after the start. */
  recognizedText?: string;
  pages?: PageStarts;
  /** What the model gave, once the user has corrected `data`. */
  original?: unknown;
  usage: Usage;
  warnings: Warning[];
  runId: string | null;
}

/** What was asked for. The schema is a copy, so that a later edit in the library changes nothing. */
export interface ExtractionSpec {
  schema: Record<string, unknown>;
  /** The limit on model calls for each part of the text and section of the schema. */
  maxAttempts: number;
  instructions?: string;
  options?: ModelOptions;
}

/** How an extraction is shown in lists and downloads. */
export interface ExtractionLabel {
  title: string;
  schemaName: string;
  /** The columns of a batch's file. */
  columns?: string[];
}

/** One text to extract from: a row of a batch, or the only row of a single extraction. */
export interface RowInput {
  text: string;
  /** The row's original cells, in the order of `ExtractionLabel.columns`. */
  cells?: string[];
  pages?: PageStarts;
  /** A PDF whose text was still being recognized. It takes the place of `text`. */
  scanId?: string;
  /** An image, audio or video to read in place of a text. */
  mediaId?: string;
  /** The images and recordings of a message. Any that the model cannot take is left out, with a warning. */
  mediaIds?: string[];
  /** A sentence for each attachment or part of a file that could not be included. */
  leftOut?: string[];
  /** Why a guard refused this row of a batch. Its text and cells were not stored. */
  refusal?: Failure;
}

/** Statistics over the rows of an extraction. Rows that failed for other reasons than an invalid answer are omitted. */
export interface Tally {
  /** How many succeeded at the first attempt, the second, and so on. */
  succeededAt: number[];
  failed: number;
  /** The commonest validation errors, most frequent first. */
  errors: [error: string, count: number][];
}
