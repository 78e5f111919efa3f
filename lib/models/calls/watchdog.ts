import { settings } from "@/lib/base/config/settings";
import type { Activity } from "@/lib/base/message/activity";
import type { Model } from "@/lib/models/model";
import { providerFailure } from "@/lib/models/transport/provider-failure";

const FIRST_TOKEN_MS = { hosted: 300_000, local: 600_000 };

interface Watchdog {
  progress(): void;
  /** Restarts the first-token timeout on each activity, and suspends it while the call is queued. */
  note(activity: Activity): void;
  stop(): void;
}

export function startWatchdog({ endpoint }: Model, fail: (error: Error) => void): Watchdog {
  const { firstTokenTimeoutMs = FIRST_TOKEN_MS[endpoint.local ? "local" : "hosted"], silenceTimeoutMs } = settings();
  const start = (ms: number, what: string): NodeJS.Timeout =>
    setTimeout(() => fail(providerFailure(endpoint, "timeout", `${what} ${ms / 1000} s`)), ms);
  const awaitFirst = (): NodeJS.Timeout => start(firstTokenTimeoutMs, "no first token within");
  let timer = awaitFirst();
  let begun = false;
  return {
    progress() {
      if (begun) return void timer.refresh();
      begun = true;
      clearTimeout(timer);
      timer = start(silenceTimeoutMs, "silent for");
    },
    note({ state }) {
      clearTimeout(timer);
      if (state !== "waiting") timer = awaitFirst();
    },
    stop: () => clearTimeout(timer),
  };
}
