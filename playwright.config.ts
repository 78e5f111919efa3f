import { defineConfig } from "@playwright/test";
import { findLightBrowser } from "./testing/harness/find-browser.ts";

export default defineConfig({
  testDir: "e2e/browser",
  testIgnore: [
    ...(process.env.PARLOR_TEST_DATA ? [] : ["*.data.spec.ts"]),
    ...(process.env.PARLOR_TEST_MODELS ? [] : ["*.models.spec.ts"]),
  ],
  forbidOnly: true,
  workers: 2,
  timeout: 300_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: await findLightBrowser(), screenshot: "only-on-failure", actionTimeout: 30_000 },
});
