import type { RequestResult } from "@/lib/base/domain/request-record";
import { slot } from "@/lib/base/process/slot";

/** What this instance has counted since it started. Only a serving process has it. */
export interface Metrics {
  request(model: string, result: RequestResult): void;
  extractionAttempt(isValid: boolean): void;
  /** In Prometheus's text format. */
  read(): Promise<string>;
}

export const metricsSlot = slot<Metrics>("metrics");
