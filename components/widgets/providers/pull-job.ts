import { type JobState, jobState } from "@/components/kit/api/job-state";
import { readEvents } from "@/components/kit/api/read-events";
import type { Failure } from "@/lib/base/message/outcome";
import type { PullProgress } from "@/lib/models/model";

interface State {
  running?: { model: string; cancel(): void; progress?: PullProgress };
  ended?: { model: string; failure?: Failure };
}

/**
 * The state of a provider's model download, which continues when the user leaves Settings and shows again on return.
 */
export const pullJobOf = (providerId: string): JobState<State> => jobState<State>(`pull ${providerId}`, {});

export async function pullModel(providerId: string, model: string): Promise<void> {
  const job = pullJobOf(providerId);
  const controller = new AbortController();
  const running = { model, cancel: () => controller.abort() };
  job.change({ running, ended: undefined });
  const { failure } = await readEvents({
    path: `/v1/providers/${providerId}/pull`,
    body: JSON.stringify({ model }),
    signal: controller.signal,
    onEvent: (progress: PullProgress) => job.change({ running: { ...running, progress } }),
  });
  job.change({ running: undefined, ended: controller.signal.aborted ? undefined : { model, failure } });
}
