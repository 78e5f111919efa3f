import { expect, type Page } from "@playwright/test";

/** Gives the page a microphone that plays this WAV file once. `window.hasSpoken` is set when that is over. */
export async function plugInMicrophone(page: Page, wav: Buffer): Promise<void> {
  await page.evaluate((base64) => {
    navigator.mediaDevices.getUserMedia = async () => {
      const context = new AudioContext();
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      const source = new AudioBufferSourceNode(context, { buffer: await context.decodeAudioData(bytes.buffer) });
      const microphone = context.createMediaStreamDestination();
      Object.assign(window, { hasSpoken: false, microphone: microphone.stream });
      source.onended = () => Object.assign(window, { hasSpoken: true });
      source.connect(microphone);
      source.start(context.currentTime + 0.3);
      return microphone.stream;
    };
  }, wav.toString("base64"));
}

export const hasSpoken = (page: Page): Promise<unknown> =>
  expect.poll(() => page.evaluate(() => Reflect.get(window, "hasSpoken"))).toBe(true);
