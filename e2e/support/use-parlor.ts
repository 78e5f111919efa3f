import { afterAll, afterEach, beforeAll, expect } from "vitest";
import type { ApiClient } from "./api-client.ts";
import { Parlor, type Variables } from "./parlor.ts";
import { ScriptedProvider } from "./scripted-provider.ts";

interface Running {
  provider: ScriptedProvider;
  parlor: Parlor;
  api: ApiClient;
}

/** Serves the built product for a file's tests, in front of a scripted provider. A fault in its log fails the test. */
export function useParlor(settings: (provider: ScriptedProvider) => Variables = () => ({})): Running {
  const running = { provider: new ScriptedProvider() } as Running;
  beforeAll(async () => {
    await running.provider.start();
    running.parlor = await (await Parlor.create(settings(running.provider), running.provider)).start();
    running.api = await running.parlor.client();
  });
  afterEach(() => {
    running.provider.reset();
    const faults = running.parlor.faults();
    running.parlor.server.stderr = "";
    if (faults.length > 0) expect.fail(faults.join("\n"));
  });
  afterAll(() => Promise.all([running.parlor.server.stop(), running.provider.stop()]));
  return running;
}
