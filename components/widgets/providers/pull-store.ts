import { readEvents } from "@/components/kit/browser/read-events";
import { Store } from "@/components/kit/browser/store";
import type { Failure } from "@/lib/base/message/outcome";
import type { PullProgress } from "@/lib/models/model";

interface State {
  running?: { model: string; cancel(): void; progress?: PullProgress };
  ended?: { model: string; failure?: Failure };
}

class PullStore extends Store<State> {
  async pull(providerId: string, model: string): Promise<void> {
    const controller = new AbortController();
    const running = { model, cancel: () => controller.abort() };
    this.set({ running, ended: undefined });
    const onEvent = (progress: PullProgress): void => this.set({ running: { ...running, progress } });
    const { failure } = await readEvents({
      path: `/v1/providers/${providerId}/pull`,
      body: JSON.stringify({ model }),
      signal: controller.signal,
      onEvent,
    });
    this.set({ running: undefined, ended: controller.signal.aborted ? undefined : { model, failure } });
  }
}

const stores = new Map<string, PullStore>();

/** A download goes on, and is found again, when the user leaves Settings for a chat. */
export function pullStoreOf(providerId: string): PullStore {
  if (!stores.has(providerId)) stores.set(providerId, new PullStore({}));
  return stores.get(providerId) as PullStore;
}
