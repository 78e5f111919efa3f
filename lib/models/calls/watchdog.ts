import { settings } from "@/lib/base/config/settings";
import type { Activity } from "@/lib/base/message/activity";
import { awakeTimer, type AwakeTimer } from "@/lib/base/process/awake-timer";
import type { Model } from "@/lib/models/model";
import { providerFailure } from "@/lib/models/transport/provider-failure";

const FIRST_TOKEN_MS = { hosted: 300_000, local: 600_000 };
// Pings alone keep a call open for this many time-outs, so that one which only ever pings does end.
const MAX_PINGED_TIMEOUTS = 6;

interface Watchdog {
  /** The model wrote some of its answer. */
  progress(): void;
  /** The model is still before its answer, so the longer time-out holds. */
  thinking(): void;
  /** The provider sent something, if only a ping. */
  alive(): void;
  /** Restarts the first-token timeout on each activity, and suspends it while the call is queued. */
  note(activity: Activity): void;
  stop(): void;
}

export function startWatchdog({ endpoint }: Model, fail: (error: Error) => void): Watchdog {
  const { firstTokenTimeoutMs = FIRST_TOKEN_MS[endpoint.local ? "local" : "hosted"], silenceTimeoutMs } = settings();
  const limits = {
    first: { ms: firstTokenTimeoutMs, what: "no first token within" },
    thinking: { ms: Math.max(firstTokenTimeoutMs, silenceTimeoutMs), what: "silent for" },
    writing: { ms: silenceTimeoutMs, what: "silent for" },
  };
  let stage: keyof typeof limits | undefined;
  let timer: AwakeTimer | undefined;
  let pingsCountUntil = 0;

  function enter(next: keyof typeof limits): void {
    const { ms, what } = limits[next];
    pingsCountUntil = performance.now() + ms * (MAX_PINGED_TIMEOUTS - 1);
    if (stage === next) return void timer?.refresh();
    stop();
    stage = next;
    timer = awakeTimer(ms, () => fail(providerFailure(endpoint, "timeout", `${what} ${ms / 1000} s`)));
  }

  function stop(): void {
    timer?.clear();
    stage = undefined;
  }

  enter("first");
  return {
    progress: () => enter("writing"),
    thinking: () => enter("thinking"),
    alive() {
      if (stage && performance.now() < pingsCountUntil) timer?.refresh();
    },
    note: ({ state }) => (state === "waiting" ? stop() : enter("first")),
    stop,
  };
}
