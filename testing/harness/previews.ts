import { readFileSync } from "node:fs";
import type { FrameLocator, Locator, Page } from "@playwright/test";
import type { ScriptedProvider } from "../fakes/scripted-provider.ts";
import { says } from "../fakes/tool-scripts.ts";
import type { ChatScreen } from "./browser-test.ts";

/** The page that a model wrote, which is two frames deep. */
export const previewIn = (page: Page): FrameLocator => page.frameLocator(".page-frame > iframe").frameLocator("iframe");

export const paneOf = (page: Page): Locator => page.locator(".document-pane");

/** Has the model say a text, and gives the finished reply. */
export async function replyWith(chat: ChatScreen, provider: ScriptedProvider, text: string): Promise<Locator> {
  const count = await chat.replies.count();
  provider.next(says(text));
  await chat.send("Show me");
  await chat.replies.nth(count).and(chat.page.locator("[aria-busy=false]")).waitFor();
  return chat.replies.nth(count);
}

export async function downloaded(button: Locator): Promise<{ name: string; bytes: Buffer }> {
  const [download] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
