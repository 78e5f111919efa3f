import type { Result } from "@/app/actions/action";
import { oneAtATime } from "@/components/kit/browser/one-at-a-time";
import { callApi } from "@/components/kit/browser/requests";
import { Store } from "@/components/kit/browser/store";
import type { Reminder } from "@/lib/content/reminders";
import type { Page } from "@/lib/platform/storage/page";

export class ReminderStore extends Store<{ items?: Reminder[] }> {
  constructor() {
    super({});
  }

  readonly refresh = oneAtATime(async () => {
    const { value } = await callApi<Page<Reminder>>("/v1/reminders");
    if (value) this.set({ items: value.items });
  });

  remove(id: string): Promise<Result<unknown>> {
    return callApi(`/v1/reminders/${id}`, "DELETE").finally(this.refresh);
  }
}
