import { afterAll, beforeAll } from "vitest";
import { openInstallation } from "@/lib/boot/open-installation";
import { readSettings } from "@/lib/settings/read-settings";
import { suiteDatabaseUrl } from "./databases.ts";
import { temporaryFolder } from "./programs.ts";
import type { Variables } from "./parlor.ts";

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
