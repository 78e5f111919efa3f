import { type Bus, busSlot } from "@/lib/events/bus";
import { createLocalBus } from "@/lib/events/local-bus";
import { deriveKey } from "@/lib/secrets/secret";
import { settings } from "@/lib/settings/settings";

export async function openBus(): Promise<Bus> {
  const { redisUrl } = settings();
  const bus = redisUrl
    ? (await import("@/lib/events/redis-bus")).createRedisBus(
        redisUrl,
        `parlor:${deriveKey("redis").toString("hex", 0, 8)}:`,
      )
    : createLocalBus();
  busSlot.set(bus);
  return bus;
}
