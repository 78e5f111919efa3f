import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { ScriptedProvider } from "../fakes/scripted-provider.ts";
import { Parlor, type Variables } from "./parlor.ts";
import { ownerClient } from "./people.ts";
import { type Installed, ReusedParlor } from "./reused-parlor.ts";

interface Running extends Installed {
  provider: ScriptedProvider;
  /**
   * Puts an untouched installation in the place of the file's, until the test ends. It is for a test that needs one,
   * changes it for good, or leaves work running. These settings are added to the file's.
   */
  isolate(settings?: Variables): Promise<void>;
}

/** Serves the built product for a file's tests, in front of a scripted provider. A fault in its log fails the test. */
export function useParlor(settings: (provider: ScriptedProvider) => Variables = () => ({})): Running {
  const running = { provider: new ScriptedProvider(), isolate } as Running;
  const spare = new ReusedParlor(install);
  let shared: Installed;
  let release: (() => Promise<unknown>) | undefined;

  async function install(more: Variables = {}): Promise<Installed> {
    const parlor = await Parlor.create({ ...settings(running.provider), ...more }, running.provider);
    await parlor.start();
    return { parlor, api: await ownerClient(parlor) };
  }

  async function isolate(more?: Variables): Promise<void> {
    const installed = more ? await install(more) : await spare.take();
    release = more ? () => installed.parlor.server.stop() : () => spare.giveBack();
    Object.assign(running, installed);
  }

  beforeAll(async () => {
    await running.provider.start();
    shared = await install();
    Object.assign(running, shared);
  });
  afterEach(async () => {
    const { parlor } = running;
    Object.assign(running, shared);
    await release?.();
    release = undefined;
    running.provider.restore();
    const faults = parlor.faults();
    parlor.server.stderr = "";
    if (faults.length > 0) expect.fail(faults.join("\n"));
  });
  afterAll(() => Promise.all([shared.parlor.server.stop(), spare.stop(), running.provider.stop()]));
  return running;
}
