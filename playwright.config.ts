import { defineConfig } from "@playwright/test";
import { findFirefox, findLightBrowser } from "./testing/harness/find-browser.ts";

// The tests with @main in their title run in Firefox too.
// Playwright's channel "moz-firefox" speaks WebDriver BiDi, and so needs no patched build. From 1.65 on it sends
// emulation.setMediaFeaturesOverride, which Firefox ESR 153 lacks, so package.json holds Playwright at 1.64.
const firefox = () => ({
  name: "firefox",
  grep: /@main/,
  use: { browserName: "firefox" as const, channel: "moz-firefox", launchOptions: findFirefox() },
});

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
  use: { screenshot: "only-on-failure", actionTimeout: 30_000 },
  projects: [
    { name: "chromium", use: { launchOptions: await findLightBrowser() } },
    ...(process.env.PARLOR_TEST_FIREFOX ? [firefox()] : []),
  ],
});
