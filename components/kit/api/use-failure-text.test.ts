// @vitest-environment jsdom
import { NextIntlClientProvider } from "next-intl";
import { act, createElement } from "react";
import { createRoot } from "react-dom/client";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import messages from "@/messages/zh-CN.json";

const GONE = { code: "NOT_FOUND", message: "There is no such folder. It may have been deleted." };

afterEach(() => {
  vi.doUnmock("./chinese-server-text");
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

async function show(locale, failure) {
  vi.stubGlobal("IS_REACT_ACT_ENVIRONMENT", true);
  vi.resetModules();
  const { useFailureText } = await import("./use-failure-text");
  const Failure = () => useFailureText()(failure);
  const page = document.createElement("div");
  const root = createRoot(page);
  onTestFinished(() => root.unmount());
  act(() => root.render(createElement(NextIntlClientProvider, { locale, messages }, createElement(Failure))));
  const firstText = page.textContent;
  await act(() => vi.dynamicImportSettled());
  return { page, firstText };
}

test("the Chinese page shows advice at once, and the translation when the catalogue has come", async () => {
  const { page, firstText } = await show("zh-CN", GONE);
  expect(firstText).toBe(`${messages.advice.NOT_FOUND} (${GONE.message})`);
  expect(page.textContent).toBe("找不到该文件夹。它可能已被删除。");
});

test("an unknown message stays in English, after the advice", async () => {
  const { page } = await show("zh-CN", { code: "NOT_FOUND", message: "Nobody foresaw this." });
  expect(page.textContent).toBe(`${messages.advice.NOT_FOUND} (Nobody foresaw this.)`);
});

test("the English page does not load the catalogue", async () => {
  const load = vi.fn(() => ({}));
  vi.doMock("./chinese-server-text", load);
  const { page } = await show("en", GONE);
  expect(page.textContent).toBe(GONE.message);
  expect(load).not.toHaveBeenCalled();
});

test("a catalogue that could not be loaded is asked for again", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  vi.doMock("./chinese-server-text", () => Promise.reject(new Error("offline")));
  const { page, firstText } = await show("zh-CN", GONE);
  expect(page.textContent).toBe(firstText);
  vi.doMock("./chinese-server-text", () => ({ translateMessage: () => ({ text: "译文", isComplete: true }) }));
  await act(() => vi.runOnlyPendingTimersAsync());
  await act(() => vi.dynamicImportSettled());
  expect(page.textContent).toBe("译文");
});
