// Runs what e2e/clients/prepare.sh has built.
import { readFileSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { Variables } from "./parlor.ts";
import { Program, temporaryFolder } from "./programs.ts";

export const inClientTests = (path: string): string => resolve("e2e/clients", path);

/** A program of the tests' Python environment, such as `python` or `schemathesis`. */
export const pythonCommand = (name: string): string[] => [resolve("node_modules/.cache/python/bin", name)];

/** `java`, with the classes of one of the tests' Maven modules. */
export function javaCommand(module: "java" | "spring-ai"): string[] {
  const libraries = readFileSync(inClientTests(`${module}/target/classpath.txt`), "utf8");
  const classpath = [inClientTests(`${module}/target/classes`), libraries].join(delimiter);
  return ["java", "-XX:TieredStopAtLevel=1", "-cp", classpath];
}

/** Starts a command in an empty folder, with `input` as JSON on its stdin. */
export function runCommand([command = "", ...args]: string[], variables: Variables, input?: unknown): Program {
  const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8", ...variables } as unknown as NodeJS.ProcessEnv;
  const program = new Program(command, args, { env, cwd: temporaryFolder(), stdio: "pipe" });
  program.child.stdin?.end(JSON.stringify(input));
  return program;
}
