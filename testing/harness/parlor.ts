import { fileURLToPath } from "node:url";
import type { ScriptedProvider } from "../fakes/scripted-provider.ts";
import { ApiClient } from "./api-client.ts";
import { suiteDatabaseUrl } from "./databases.ts";
import { freePort } from "./free-port.ts";
import { Program, temporaryFolder } from "./programs.ts";

export type Variables = Record<string, string | undefined>;

const LAUNCHER = fileURLToPath(new URL("../../bin/parlor.js", import.meta.url));

/** An installation of the built product, with a folder, a port and a database of its own. */
export class Parlor {
  readonly settings: Variables;
  readonly url: string;
  command = [process.execPath, LAUNCHER];
  server!: Program;

  private constructor(settings: Variables) {
    this.settings = settings;
    this.url = `http://127.0.0.1:${settings.PORT}`;
  }

  static async create(settings: Variables = {}, provider?: ScriptedProvider): Promise<Parlor> {
    return new Parlor({
      // Never this machine's own Ollama, keys or .env.
      OLLAMA_HOST: "off",
      PARLOR_NEARBY_SERVERS: "off",
      // Nothing listens there.
      HF_ENDPOINT: `http://127.0.0.1:${await freePort()}`,
      // Calls are counted as ever, but only a test that sets its own limits meets them.
      PARLOR_RATE_LIMIT: "1000000/minute,1000000/day",
      PARLOR_MAX_CONCURRENT: "10000",
      OPENAI_BASE_URL: provider && `${provider.url}/v1`,
      PARLOR_DATA_DIR: temporaryFolder(),
      PORT: String(await freePort()),
      DATABASE_URL: "DATABASE_URL" in settings ? undefined : await suiteDatabaseUrl(),
      ...settings,
    });
  }

  run(args: string[], settings: Variables = {}): Program {
    const [command = "", ...first] = this.command;
    const env = { PATH: process.env.PATH, ...this.settings, ...settings } as unknown as NodeJS.ProcessEnv;
    return new Program(command, [...first, ...args], { env, cwd: this.settings.PARLOR_DATA_DIR });
  }

  async start(): Promise<this> {
    await (this.server = this.run([])).printed(/Parlor is running/);
    return this;
  }

  async client(...args: string[]): Promise<ApiClient> {
    return new ApiClient(this.url, await this.run(["key", "create", ...args]).output());
  }

  /** The lines of the log that report a fault of Parlor's own. */
  faults(): string[] {
    return this.server.stderr.split("\n").filter((line) => line.includes('"level":"error"') || /⨯|^\s+at /.test(line));
  }
}
