import { execFileSync } from "node:child_process";
import { chownSync, existsSync, readdirSync, writeFileSync } from "node:fs";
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

/** PostgreSQL and PgBouncer refuse to run as root. Gives `path` to the user whom they then run as, and returns them. */
export function giveToPostgres(path: string): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string): number => Number(execFileSync("id", [flag, "postgres"]));
  const user = { uid: idOf("-u"), gid: idOf("-g") };
  chownSync(path, user.uid, user.gid);
  return user;
}

export async function startPostgres(...flags: string[]): Promise<Service> {
  const folder = temporaryFolder();
  const port = await freePort();
  const user = giveToPostgres(folder);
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

/** PgBouncer in transaction mode, before every database of a server. `lines` are added to its settings. */
export async function startPgBouncer(postgresUrl: string, ...lines: string[]): Promise<Service> {
  const cwd = temporaryFolder();
  const port = await freePort();
  const settings = [
    "[databases]",
    `* = host=127.0.0.1 port=${new URL(postgresUrl).port}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = trust",
    "auth_file = users.txt",
    "pool_mode = transaction",
    "log_connections = 0",
    "log_disconnections = 0",
    // Each transaction gets another server connection, so that whatever relies on a session fails.
    "server_round_robin = 1",
    ...lines,
  ];
  writeFileSync(join(cwd, "pgbouncer.ini"), settings.join("\n"));
  writeFileSync(join(cwd, "users.txt"), '"parlor" ""\n');
  return service(
    `postgres://parlor@127.0.0.1:${port}/postgres`,
    () => new Program("pgbouncer", ["pgbouncer.ini"], { ...giveToPostgres(cwd), cwd }),
    /process up/,
    "SIGKILL",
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
