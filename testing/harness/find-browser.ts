import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const FULL_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const SHELL_NAMES = ["chromium-headless-shell", "chrome-headless-shell"];
// The browser is to talk to nothing but the servers of the tests.
const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-proxy-server",
];
const ONLY_LOOPBACK =
  "--host-resolver-rules=MAP parlor.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";

const findOnPath = (names: string[]): string | undefined =>
  names
    .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

async function findExecutable(names: string[]): Promise<string> {
  const installed = process.env.PARLOR_TEST_BROWSER ?? findOnPath(names);
  if (installed) return installed;
  if (process.platform === "linux" && process.arch === "x64") {
    // Only on AWS does the package unpack the system libraries that a bare machine lacks.
    process.env.AWS_EXECUTION_ENV ??= "AWS_Lambda_nodejs22.x";
    return (await import("@sparticuz/chromium")).default.executablePath();
  }
  if (!existsSync(chromium.executablePath()))
    execFileSync(process.execPath, ["node_modules/@playwright/test/cli.js", "install", "chromium"], {
      stdio: "inherit",
    });
  return chromium.executablePath();
}

/** Looks at PARLOR_TEST_BROWSER, then the PATH, then the Chromium from npm, then Playwright's download. */
export async function findBrowser(names = FULL_NAMES): Promise<LaunchOptions> {
  return { executablePath: await findExecutable(names), args: [...QUIET, ONLY_LOOPBACK] };
}

/** Prefers Chromium's headless shell, which opens a context in an eighth of the time but cannot judge an app. */
export function findLightBrowser(): Promise<LaunchOptions> {
  return findBrowser([...SHELL_NAMES, ...FULL_NAMES]);
}

/** An ordinary Firefox, to drive through WebDriver BiDi. It resolves no names, and so reaches only the tests' servers. */
export function findFirefox(): LaunchOptions {
  const executablePath = findOnPath(["firefox-esr", "firefox"]);
  if (!executablePath)
    throw new Error("PARLOR_TEST_FIREFOX is set, but neither firefox-esr nor firefox is on the PATH.");
  return { executablePath, firefoxUserPrefs: { "network.dns.disabled": true, "network.proxy.type": 0 } };
}
