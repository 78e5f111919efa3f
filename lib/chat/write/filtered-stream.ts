import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { FinishReason } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { OpenRun } from "@/lib/runs/run";
import { Chain } from "@/lib/steering/advisors/chain";
import { OutputFilter } from "@/lib/steering/advisors/output-filter";

/** Passes a step's parts through the advisors' filters. A filter that refuses closes the provider's connection. */
export class FilteredStream {
  /** Aborts when the run is stopped or a filter refuses. */
  readonly signal: AbortSignal;
  private readonly filter: OutputFilter | undefined;
  private readonly refusal = new AbortController();

  constructor(
    private readonly run: OpenRun,
    chain: Chain,
    private readonly passOn: (part: Part) => void,
  ) {
    this.filter = chain.filter(passOn);
    this.signal = this.filter ? AbortSignal.any([run.signal, this.refusal.signal]) : run.signal;
  }

  readonly emit = (part: Part): void => {
    if (this.filter) this.unlessRefused(() => this.filter?.push(part));
    else this.passOn(part);
  };

  /** Waits for the model. A reply that a filter refused ends as filtered, not as failed. */
  async finish(asking: Promise<FinishReason>): Promise<FinishReason> {
    const [outcome] = await Promise.allSettled([asking]);
    // Flush even if the call was stopped or failed, since the held-back text belongs to the partial reply.
    this.unlessRefused(() => this.filter?.flush());
    const reason: unknown = this.refusal.signal.reason;
    if (isParlorError(reason) && reason.code !== "GENERATION_FAILED") {
      this.run.warnings.push({ code: "OUTPUT_FILTERED", message: reason.message });
      return "content_filter";
    }
    if (reason) throw reason;
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  }

  private unlessRefused(pass: () => void): void {
    try {
      if (!this.refusal.signal.aborted) pass();
    } catch (error) {
      this.refusal.abort(error);
    }
  }
}
