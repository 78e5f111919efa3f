import { defineConfig } from "@playwright/test";
import { findBrowser } from "./e2e/support/find-browser.ts";

export default defineConfig({
  testDir: "e2e/browser",
  testIgnore: process.env.PARLOR_TEST_DATA ? [] : "*.data.spec.ts",
  forbidOnly: true,
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  use: { launchOptions: await findBrowser(), screenshot: "only-on-failure", actionTimeout: 10_000 },
});
