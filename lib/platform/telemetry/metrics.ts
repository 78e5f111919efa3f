import type { RequestResult } from "@/lib/base/domain/request-record";
import { slot } from "@/lib/base/process/slot";

/** What this instance has counted since it started. Only a serving process has it. */
export interface Metrics {
  /** Called when a request to a model has ended, whether or not it succeeded. */
  request(model: string, result: RequestResult): void;
  /** Called for each reply that is checked against a schema. */
  extractionAttempt(isValid: boolean): void;
  /** In Prometheus's text format. */
  read(): Promise<string>;
}

export const metricsSlot = slot<Metrics>("metrics");
