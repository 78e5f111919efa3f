import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { ScriptedProvider } from "../fakes/scripted-provider.ts";
import type { ApiClient } from "./api-client.ts";
import { Parlor, type Variables } from "./parlor.ts";
import { ownerClient } from "./people.ts";

interface Running {
  provider: ScriptedProvider;
  parlor: Parlor;
  api: ApiClient;
  /**
   * Puts a new installation in the place of the file's, until the test ends. It is for a test that needs an untouched
   * one, changes it for good, or leaves work running. These settings are added to the file's.
   */
  isolate(settings?: Variables): Promise<void>;
}

/** Serves the built product for a file's tests, in front of a scripted provider. A fault in its log fails the test. */
export function useParlor(settings: (provider: ScriptedProvider) => Variables = () => ({})): Running {
  const running = { provider: new ScriptedProvider(), isolate } as Running;
  let shared: Pick<Running, "parlor" | "api">;

  async function isolate(more: Variables = {}): Promise<void> {
    running.parlor = await Parlor.create({ ...settings(running.provider), ...more }, running.provider);
    await running.parlor.start();
    running.api = await ownerClient(running.parlor);
  }

  beforeAll(async () => {
    await running.provider.start();
    await isolate();
    shared = { parlor: running.parlor, api: running.api };
  });
  afterEach(async () => {
    const { parlor } = running;
    Object.assign(running, shared);
    if (parlor !== shared.parlor) await parlor.server.stop();
    running.provider.restore();
    const faults = parlor.faults();
    parlor.server.stderr = "";
    if (faults.length > 0) expect.fail(faults.join("\n"));
  });
  afterAll(() => Promise.all([running.parlor.server.stop(), running.provider.stop()]));
  return running;
}
