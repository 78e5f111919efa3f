import { EventEmitter } from "node:events";
import type { Bus } from "./bus";

export function createLocalBus(): Bus {
  const emitter = new EventEmitter().setMaxListeners(0);
  return {
    publish: (channel, message) => void emitter.emit(channel, message),
    subscribe(channel, listener) {
      emitter.on(channel, listener);
      return () => void emitter.off(channel, listener);
    },
    link: () => "none",
    remember: () => undefined,
    recall: async () => undefined,
    close: () => void emitter.removeAllListeners(),
  };
}
