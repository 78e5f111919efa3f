import { settings } from "@/lib/base/config/settings";
import { type Bus, busSlot } from "@/lib/platform/events/bus";
import { createLocalBus } from "@/lib/platform/events/local-bus";
import { deriveKey } from "@/lib/platform/secrets/secret";

export async function openBus(): Promise<Bus> {
  const { redisUrl } = settings();
  const bus = redisUrl
    ? (await import("@/lib/platform/events/redis-bus")).createRedisBus(
        redisUrl,
        `parlor:${deriveKey("redis").toString("hex", 0, 8)}:`,
      )
    : createLocalBus();
  busSlot.set(bus);
  return bus;
}
