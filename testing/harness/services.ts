import { execFileSync } from "node:child_process";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "./free-port.ts";
import { Program, temporaryFolder } from "./programs.ts";

/** A server of the test's own, which can be stopped and started again on the same port and data. */
interface Service {
  url: string;
  start(): Promise<void>;
  stop(): Promise<unknown>;
  pid(): number;
}

async function service(
  url: string,
  launch: () => Program,
  ready: RegExp,
  stopSignal: NodeJS.Signals,
): Promise<Service> {
  let program: Program;
  const start = async (): Promise<void> => void (await (program = launch()).printed(ready));
  await start();
  return { url, start, stop: () => program.stop(stopSignal), pid: () => program.child.pid as number };
}

/** Debian keeps these programs off the PATH. PARLOR_TEST_POSTGRES names a folder with others, as with pgvector. */
export function postgresProgram(name: string): string {
  if (process.env.PARLOR_TEST_POSTGRES) return join(process.env.PARLOR_TEST_POSTGRES, name);
  const debian = "/usr/lib/postgresql";
  return existsSync(debian) ? join(debian, readdirSync(debian).sort().at(-1) ?? "", "bin", name) : name;
}

export async function startPostgres(...flags: string[]): Promise<Service> {
  const folder = temporaryFolder();
  const port = await freePort();
  // PostgreSQL refuses to run as root.
  const idOf = (flag: string): number => Number(execFileSync("id", [flag, "postgres"]));
  const user = process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
  await new Program(
    postgresProgram("initdb"),
    ["-D", "data", "-U", "parlor", "-A", "trust", "-E", "UTF8", "--no-sync"],
    options,
  ).output();
  const args = ["-D", "data", "-p", String(port), "-h", "127.0.0.1", "-k", folder, "-c", "max_connections=200"];
  return service(
    `postgres://parlor@127.0.0.1:${port}/postgres`,
    () => new Program(postgresProgram("postgres"), [...args, ...flags], options),
    /ready to accept connections/,
    "SIGINT",
  );
}

export async function startRedis(): Promise<Service> {
  const cwd = temporaryFolder();
  const port = await freePort();
  return service(
    `redis://127.0.0.1:${port}`,
    () => new Program("redis-server", ["--port", String(port), "--bind", "127.0.0.1", "--save", ""], { cwd }),
    /Ready to accept/,
    "SIGKILL",
  );
}
