import { expect } from "@playwright/test";
import { keyboardProblems } from "@/testing/checks/keyboard-reach";
import { seriousFindings } from "@/testing/checks/serious-findings";
import { makeScreens, showScreen } from "@/testing/fixtures/screens";
import { test } from "@/testing/harness/browser-test";

const tooWide = (page) =>
  page
    .locator("html, .scroller, .settings, .history-page, .top-bar, dialog")
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => `too wide: ${box.className}`),
    );

for (const width of [1280, 360])
  test(`at ${width} px every screen is reached by keyboard, fits, and has no serious axe finding in either theme`, async ({
    chat: { page },
    app,
  }) => {
    test.slow();
    await page.setViewportSize({ width, height: 800 });
    const problems = [];
    async function check(name, byArrows) {
      await page.emulateMedia({ colorScheme: "light" });
      const found = [...(await seriousFindings(page)), ...(await tooWide(page))];
      await page.emulateMedia({ colorScheme: "dark" });
      found.push(...(await seriousFindings(page, ["color-contrast", "link-in-text-block"])));
      if (!byArrows) found.push(...(await keyboardProblems(page)));
      problems.push(...found.map((problem) => `${name}: ${problem}`));
    }
    for (const { path, views = [] } of await makeScreens(app.api, app.provider)) {
      await showScreen(page, app.parlor.url + path);
      await check(path);
      for (const { name, byArrows, open } of views) {
        await showScreen(page, app.parlor.url + path);
        await open(page);
        await expect(page.locator(".skeleton:visible")).toHaveCount(0);
        await check(`${path}, ${name}`, byArrows);
      }
    }
    expect(problems).toEqual([]);
  });
