import { afterAll, beforeAll } from "vitest";
import { readSettings } from "@/lib/base/config/read-settings";
import { openInstallation } from "@/lib/entry/boot/open-installation";
import { suiteDatabaseUrl } from "./databases.ts";
import type { Variables } from "./parlor.ts";
import { temporaryFolder } from "./programs.ts";

/** Opens a new installation inside the test's own process, on the suite's engine. */
export function useInstallation(settings: () => Variables = () => ({})): void {
  let close: () => Promise<void>;
  beforeAll(async () => {
    close = await openInstallation(
      readSettings(settings(), {
        OLLAMA_HOST: "off",
        PARLOR_LOG_LEVEL: "silent",
        PARLOR_DATA_DIR: temporaryFolder(),
        DATABASE_URL: await suiteDatabaseUrl(),
      }),
    );
  });
  afterAll(() => close());
}
